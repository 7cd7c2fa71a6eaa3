import { EXTENSIONS, STANDARD, extensionsWith, properName } from './catalogue.js';
import { once } from './define.js';
import { diagram } from './diagram.js';
import { formsOfEncoding, syntaxText, type Form } from './encode.js';
import type { Effect, Encoding } from './instruction.js';
import { allowedValues, fenceLetters, type Operand } from './operand.js';

// prettier-ignore
const READ_FAULTS = [
  'null-dereference', 'not-a-pointer', 'out-of-bounds', 'misaligned-access', 'type-mismatch', 'code-access',
  'dangling-reference', 'use-after-free', 'frame-state', 'frame-slot', 'access-fault',
];
const WRITE_FAULTS = [...READ_FAULTS, 'write-protected', 'heap-overflow'];

function faultsOfEffect(effect: Effect): readonly string[] {
  switch (effect.kind) {
    case 'arithmetic':
      return [];
    case 'float':
      return ['illegal-instruction'];
    case 'float-load':
      return [...READ_FAULTS, 'illegal-instruction'];
    case 'float-store':
      return [...WRITE_FAULTS, 'illegal-instruction'];
    case 'vector':
      return effect.accesses === 'load' ? READ_FAULTS : effect.accesses ? WRITE_FAULTS : [];
    case 'branch':
      return ['bad-jump-target'];
    case 'load':
    case 'store':
    case 'atomic': {
      const faults = effect.kind === 'load' ? READ_FAULTS : WRITE_FAULTS;
      return 'width' in effect && effect.width === 1
        ? faults.filter((name) => name !== 'misaligned-access')
        : faults;
    }
    case 'special':
      if (effect.operation === 'lr.w') return READ_FAULTS;
      return effect.operation === 'sc.w' ? WRITE_FAULTS : [];
  }
}

/** Apart from those that come of writing to sp, which any instruction with a destination can. */
export function faultsOf(encoding: Encoding): readonly string[] {
  const { effect, faults = [] } = 'expandsTo' in encoding ? encoding.expandsTo : encoding;
  return [...faultsOfEffect(effect), ...faults];
}

/** The operands that are more restricted than "any register". */
export function operandLimits({ format }: Encoding): string[] {
  const isAnyRegister = ({ kind, min, max, except }: Operand): boolean =>
    (kind === 'register' || kind === 'named') && min === 0 && max === 31 && except.length === 0;
  return format.operands
    .filter((operand) => operand.min !== operand.max && !isAnyRegister(operand))
    .map(
      (operand) =>
        `${operand.name}${operand.kind === 'target' ? "'s distance" : ''} is ${allowedValues(operand)}`,
    );
}

/** What a short form leaves unsaid: "shamt = 24". */
export function impliedText({ encoding, implied = {} }: Form): string {
  return encoding.format.operands
    .flatMap(({ name, role, kind, spelling }) => {
      const value = role && implied[role];
      if (name === 'vm') return value === undefined ? [] : 'not masked';
      if (spelling && value !== undefined)
        return `${name} = ${spelling.suggestions.find((each) => spelling.value(each) === value)}`;
      return value === undefined
        ? []
        : [`${name} = ${kind === 'register' ? 'x' : ''}${kind === 'fence' ? fenceLetters(value) : value}`];
    })
    .join(', ');
}

const TEXT_WIDTH = 76;

export function wrapped(text: string, width = TEXT_WIDTH): string[] {
  return (text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)`, 'g')) ?? []).map((line) => `  ${line}`);
}

function explainEncoding(encoding: Encoding): string {
  const extensions = extensionsWith(encoding);
  const isOff = extensions.every((extension) => !STANDARD.includes(extension));
  const faults = faultsOf(encoding);
  const writes = encoding.format.operands.some(
    ({ role, except, min }) => role === 'rd' && min <= 2 && !except.includes(2),
  );
  const limits = operandLimits(encoding);
  const facts = [
    limits.length > 0 && `Operands: ${limits.join('; ')}.`,
    `Extension: ${extensions.map(properName).join(', ')}${isOff ? ` (turn it on with --isa +${extensions[0].name})` : ''}.`,
    faults.length > 0 && `Faults: ${faults.join(', ')}.`,
    faults.length === 0 &&
      `Faults: none${writes ? ', but frame-state or stack-overflow when rd is sp' : ''}.`,
  ];
  return [
    formsOfEncoding(encoding).map((form) =>
      [syntaxText(form), impliedText(form)].filter(Boolean).join('    # '),
    ),
    wrapped('expandsTo' in encoding ? `short for ${encoding.meaning}` : encoding.meaning),
    wrapped(encoding.description ?? ''),
    diagram(encoding).map((line) => `  ${line}`),
    facts.flatMap((fact) => (fact ? wrapped(fact) : [])),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

const allForms = once(() =>
  [...new Set(EXTENSIONS.flatMap((each) => each.encodings()))].flatMap(formsOfEncoding),
);

/** The text of `zor explain` for every record with this mnemonic, in any extension. No final newline. */
export function explainInstruction(name: string): string | undefined {
  const forms = allForms().filter((form) => form.mnemonic === name.toLowerCase());
  return [...new Set(forms.map((form) => form.encoding))].map(explainEncoding).join('\n\n') || undefined;
}

/** Every name that `explainInstruction` knows. */
export function instructionNames(): string[] {
  return [...new Set(allForms().map((form) => form.mnemonic))];
}
