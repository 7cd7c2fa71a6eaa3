export interface PseudoInstruction {
  readonly mnemonic: string;
  /** As the manual writes it. Operands whose names start with `r` or `f` are registers. */
  readonly syntax: string;
  /** The real instructions, parted by `; `. */
  readonly expansion: string;
  readonly meaning: string;
}

type Row = readonly [syntax: string, expansion: string, meaning: string];

const counter = (name: string, what: string): Row[] => [
  [`rd${name} rd`, `csrrs rd, ${name}, zero`, `rd = the low word of ${what}`],
  [`rd${name}h rd`, `csrrs rd, ${name}h, zero`, `rd = the high word of ${what}`],
];

const csrUpdate = (letter: string, meaning: string): Row[] => [
  [`csr${letter} csr, rs`, `csrr${letter} zero, csr, rs`, meaning.replace('#', 'rs')],
  [
    `csr${letter} rs, csr`,
    `csrr${letter} zero, csr, rs`,
    `${meaning.replace('#', 'rs')}, in the order of RARS`,
  ],
  [`csr${letter} csr, imm`, `csrr${letter}i zero, csr, imm`, meaning.replace('#', 'imm')],
  [`csr${letter}i csr, imm`, `csrr${letter}i zero, csr, imm`, meaning.replace('#', 'imm')],
];

const floating = (s: string, size: string): Row[] => [
  [
    `fl${size} fd, symbol, rt`,
    `auipc rt, …; fl${size} fd, …(rt)`,
    'load from symbol, using rt for its address',
  ],
  [
    `fs${size} fs, symbol, rt`,
    `auipc rt, …; fs${size} fs, …(rt)`,
    'store to symbol, using rt for its address',
  ],
  [`fmv.${s} fd, fs`, `fsgnj.${s} fd, fs, fs`, 'fd = fs'],
  [`fneg.${s} fd, fs`, `fsgnjn.${s} fd, fs, fs`, 'fd = -fs'],
  [`fabs.${s} fd, fs`, `fsgnjx.${s} fd, fs, fs`, 'fd = fs without its sign'],
  [`fgt.${s} rd, fs, ft`, `flt.${s} rd, ft, fs`, 'rd = 1 if fs > ft, else 0'],
  [`fge.${s} rd, fs, ft`, `fle.${s} rd, ft, fs`, 'rd = 1 if fs ≥ ft, else 0'],
];

const floatCsr = (name: string, csr: string, takesConstants = false): Row[] => {
  const writing = (suffix: string, source: string): Row[] => [
    [`fs${name}${suffix} ${source}`, `csrrw${suffix} zero, ${csr}, ${source}`, `${csr} = ${source}`],
    [
      `fs${name}${suffix} rd, ${source}`,
      `csrrw${suffix} rd, ${csr}, ${source}`,
      `rd = ${csr}; ${csr} = ${source}`,
    ],
  ];
  return [
    [`fr${name} rd`, `csrrs rd, ${csr}, zero`, `rd = ${csr}`],
    ...writing('', 'rs'),
    ...(takesConstants ? writing('i', 'imm') : []),
  ];
};

const moving = (suffix: string, offset: string): Row[] => [
  [
    `lcp${suffix} rd, ${offset}(rs1)`,
    `lp rd, ${offset}(rs1); sp zero, ${offset}(rs1)`,
    'move a pointer out of a slot, leaving null',
  ],
  [
    `scp${suffix} rs, ${offset}(rs1)`,
    `sp rs, ${offset}(rs1); addi rs, zero, 0`,
    'move a pointer into a slot, leaving zero in rs',
  ],
];

/** An expansion with `…` depends on the operands' values, so pseudo.ts has a function for it. */
// prettier-ignore
const ROWS: readonly Row[] = [
  ['nop', 'addi zero, zero, 0', 'do nothing'],
  ['li rd, value', 'lui rd, …; addi rd, rd, …', 'rd = any 32-bit value, in one instruction where that is enough'],
  ['la rd, symbol', 'auipc rd, …; addi rd, rd, …', 'rd = a pointer to symbol'],
  ['lla rd, symbol', 'auipc rd, …; addi rd, rd, …', 'rd = a pointer to symbol'],
  ['lga rd, symbol', 'auipc rd, …; addi rd, rd, …', 'rd = a pointer to symbol'],
  ...['lb', 'lbu', 'lh', 'lhu', 'lw'].map((load): Row => [`${load} rd, symbol`, `auipc rd, …; ${load} rd, …(rd)`, 'load from symbol']),
  ...['sb', 'sh', 'sw'].map((store): Row => [`${store} rs, symbol, rt`, `auipc rt, …; ${store} rs, …(rt)`, 'store to symbol, using rt for its address']),
  ['mv rd, rs', 'addi rd, rs, 0', 'rd = rs, data or a pointer'],
  ['move rd, rs', 'addi rd, rs, 0', 'rd = rs, data or a pointer'],
  ['not rd, rs', 'xori rd, rs, -1', 'rd = rs with every bit flipped'],
  ['neg rd, rs', 'sub rd, zero, rs', 'rd = -rs'],
  ['zext.b rd, rs', 'andi rd, rs, 255', 'rd = the low byte of rs, zero-extended'],
  ['zext.h rd, rs', 'slli rd, rs, 16; srli rd, rd, 16', 'without Zbb: rd = the low halfword of rs, zero-extended'],
  ['sext.b rd, rs', 'slli rd, rs, 24; srai rd, rd, 24', 'without Zbb: rd = the low byte of rs, sign-extended'],
  ['sext.h rd, rs', 'slli rd, rs, 16; srai rd, rd, 16', 'without Zbb: rd = the low halfword of rs, sign-extended'],
  ['bfext rd, rs, position, length', 'slli rd, rs, …; srli rd, rd, …', 'with Xbdraft: rd = a field of rs, zero-extended'],
  ['seqz rd, rs', 'sltiu rd, rs, 1', 'rd = 1 if rs = 0, else 0'],
  ['snez rd, rs', 'sltu rd, zero, rs', 'rd = 1 if rs ≠ 0, else 0'],
  ['sltz rd, rs', 'slt rd, rs, zero', 'rd = 1 if rs < 0, else 0'],
  ['sgtz rd, rs', 'slt rd, zero, rs', 'rd = 1 if rs > 0, else 0'],
  ['sgt rd, rs, rt', 'slt rd, rt, rs', 'rd = 1 if rs > rt, signed, else 0'],
  ['sgtu rd, rs, rt', 'sltu rd, rt, rs', 'rd = 1 if rs > rt, unsigned, else 0'],
  ['seq rd, rs, rt', 'sub rd, rs, rt; sltiu rd, rd, 1', 'rd = 1 if rs = rt, else 0'],
  ['sne rd, rs, rt', 'sub rd, rs, rt; sltu rd, zero, rd', 'rd = 1 if rs ≠ rt, else 0'],
  ['sge rd, rs, rt', 'slt rd, rs, rt; xori rd, rd, 1', 'rd = 1 if rs ≥ rt, signed, else 0'],
  ['sgeu rd, rs, rt', 'sltu rd, rs, rt; xori rd, rd, 1', 'rd = 1 if rs ≥ rt, unsigned, else 0'],
  ['sle rd, rs, rt', 'slt rd, rt, rs; xori rd, rd, 1', 'rd = 1 if rs ≤ rt, signed, else 0'],
  ['sleu rd, rs, rt', 'sltu rd, rt, rs; xori rd, rd, 1', 'rd = 1 if rs ≤ rt, unsigned, else 0'],
  ['add rd, rs, rt, marker', 'add rd, rs, rt', 'an add that is marked with %tprel_add'],
  ['beqz rs, target', 'beq rs, zero, target', 'go to target if rs = 0'],
  ['bnez rs, target', 'bne rs, zero, target', 'go to target if rs ≠ 0'],
  ['blez rs, target', 'bge zero, rs, target', 'go to target if rs ≤ 0'],
  ['bgez rs, target', 'bge rs, zero, target', 'go to target if rs ≥ 0'],
  ['bltz rs, target', 'blt rs, zero, target', 'go to target if rs < 0'],
  ['bgtz rs, target', 'blt zero, rs, target', 'go to target if rs > 0'],
  ['bgt rs, rt, target', 'blt rt, rs, target', 'go to target if rs > rt, signed'],
  ['ble rs, rt, target', 'bge rt, rs, target', 'go to target if rs ≤ rt, signed'],
  ['bgtu rs, rt, target', 'bltu rt, rs, target', 'go to target if rs > rt, unsigned'],
  ['bleu rs, rt, target', 'bgeu rt, rs, target', 'go to target if rs ≤ rt, unsigned'],
  ['j target', 'jal zero, target', 'go to target'],
  ['b target', 'jal zero, target', 'go to target'],
  ['jal target', 'jal ra, target', 'call target'],
  ['jr rs', 'jalr zero, rs, 0', 'go to rs'],
  ['jr rs, offset', 'jalr zero, rs, offset', 'go to rs + offset'],
  ['jr offset(rs)', 'jalr zero, offset(rs)', 'go to rs + offset'],
  ['jalr rs', 'jalr ra, rs, 0', 'call rs'],
  ['jalr rd, rs', 'jalr rd, rs, 0', "rd = the next instruction's address; go to rs"],
  ['jalr rs, offset', 'jalr ra, rs, offset', 'call rs + offset'],
  ['jalr offset(rs)', 'jalr ra, offset(rs)', 'call rs + offset'],
  ['ret', 'jalr zero, ra, 0', 'return to the caller'],
  ['call symbol', 'auipc ra, …; jalr ra, …(ra)', 'call a routine at any distance'],
  ['call rd, symbol', 'auipc t1, …; jalr rd, …(t1)', 'go to a routine at any distance, linking rd'],
  ['tail symbol', 'auipc t1, …; jalr zero, …(t1)', "go to a routine that returns to this one's caller"],
  ['jump symbol, rt', 'auipc rt, …; jalr zero, …(rt)', 'go to symbol at any distance, using rt'],
  ['csrr rd, csr', 'csrrs rd, csr, zero', 'rd = csr'],
  ...csrUpdate('w', 'csr = #'),
  ...csrUpdate('s', 'set the bits of # in csr'),
  ...csrUpdate('c', 'clear the bits of # in csr'),
  ...counter('cycle', 'the cycle counter'),
  ...counter('time', 'the clock'),
  ...counter('instret', 'the count of instructions'),
  ...floating('s', 'w'),
  ...floating('d', 'd'),
  ...floatCsr('csr', 'fcsr'),
  ...floatCsr('sr', 'fcsr'),
  ...floatCsr('rm', 'frm', true),
  ...floatCsr('flags', 'fflags', true),
  ['scall', 'ecall', 'the former name of ecall'],
  ['sbreak', 'ebreak', 'the former name of ebreak'],
  ['unimp', '.insn …', 'fault with illegal-instruction'],
  ['c.unimp', '.insn …', 'fault with illegal-instruction, in 2 bytes'],
  ...moving('', 'offset'),
  ...moving('', 'rs2'),
  ...moving('.r', 'rs2'),
];

export const PSEUDO_INSTRUCTIONS: readonly PseudoInstruction[] = ROWS.map(([syntax, expansion, meaning]) => ({
  mnemonic: syntax.split(' ', 1)[0],
  syntax,
  expansion,
  meaning,
}));
