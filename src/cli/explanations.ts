// The texts of `zor explain`.
import { PSEUDO_INSTRUCTIONS } from '../asm/instructions/pseudo-table.js';
import { SERVICE_SETS, type ServiceSet } from '../core/services/services.js';
import { explainInstruction, instructionNames, wrapped } from '../isa/explain.js';
import { FAULT_NAMES, type FaultName } from '../objects/fault.js';
import { RULES, RULE_NAMES, type RuleName } from '../objects/rules.js';
import { EXPLAINED_FAULTS, causeText, type ExplainedFault } from '../run/faults/faults-explained.js';
import { explainRule } from '../run/settings/rules-explained.js';
import { kebabCase } from '../run/settings/settings.js';
import { InputError } from '../text/input-error.js';
import { hex } from '../text/numbers.js';
import { didYouMean } from '../text/suggest.js';

export function exampleFlags({ settings = {} }: ExplainedFault): string {
  return Object.entries(settings)
    .map(([name, value]) => `--${kebabCase(name)}${value === true ? '' : ` ${value}`}`)
    .join(' ');
}

const paragraphs = (...blocks: readonly (readonly string[])[]): string =>
  blocks.map((lines) => lines.join('\n')).join('\n\n');

function explainFault(name: FaultName): string {
  const fault = EXPLAINED_FAULTS[name];
  const flags = exampleFlags(fault);
  const rules = RULE_NAMES.filter((rule) => RULES[rule].bearsOn === name);
  return paragraphs(
    [`${name}: ${fault.summary}`],
    wrapped(fault.meaning),
    [`  For example${flags && `, with ${flags}`}:`],
    fault.example.map((line) => `    ${line}`),
    wrapped(fault.remedy + (rules.length > 0 ? ` Rules that bear on it: ${rules.join(', ')}.` : '')),
    wrapped(`In a trap handler, mcause is ${causeText(name)}.`),
  );
}

function listFaults(): string {
  return Object.entries(EXPLAINED_FAULTS)
    .map(([name, { summary }]) => `${name.padEnd(21)}${summary}`)
    .join('\n');
}

function serviceTable({ register, services }: ServiceSet, title: string): string[][] {
  const rows = Array.from(
    services(),
    ([number, { name, use }]) =>
      `${(number > 0x5000 ? hex(number, 4) : String(number)).padStart(6)}  ${name.padEnd(17)}${use}`,
  );
  return [[`${title}, by the number in ${register}:`], rows];
}

const listDialect = (name: 'rars' | 'venus' | 'ripes') => (): string =>
  paragraphs(...serviceTable(SERVICE_SETS[name], `The services of --dialect ${name}`));

function listServices(): string {
  return paragraphs(
    ...serviceTable(SERVICE_SETS.common, 'Host services'),
    wrapped(
      "From getcwd on they are Linux's calls, with arguments from a0, and a negative errno for a failure. All check their pointers like any load or store. When mtvec is set, ecall traps to it instead, with mcause 8 from user mode and 11 from machine mode.",
    ),
  );
}

function explainPseudoInstruction(name: string): string[] {
  return PSEUDO_INSTRUCTIONS.filter(({ mnemonic }) => mnemonic === name).map(
    ({ syntax, meaning, expansion }) =>
      [syntax, ...wrapped(meaning), ...wrapped(`A pseudo-instruction for: ${expansion}`)].join('\n'),
  );
}

const mnemonics = (): string[] =>
  [...new Set([...instructionNames(), ...PSEUDO_INSTRUCTIONS.map(({ mnemonic }) => mnemonic)])].sort();

const TOPICS = new Map([
  ['faults', listFaults],
  ['instructions', () => wrapped(mnemonics().join(' ')).join('\n')],
  ['rules', () => RULE_NAMES.map(explainRule).join('\n\n')],
  ['services', listServices],
  ...(['rars', 'venus', 'ripes'] as const).map((name) => [name, listDialect(name)] as const),
]);

/** The fault with this name, or with this number in mcause. */
function faultCalled(name: string): FaultName | undefined {
  const hasCause = (fault: FaultName): boolean =>
    causeText(fault).replace(/\(.*/, '').match(/\d+/g)!.includes(name);
  return FAULT_NAMES.find((fault) => fault === name.replace(/[_ ]/g, '-') || hasCause(fault));
}

export function explain(asked: string): string {
  const name = asked.toLowerCase();
  const fault = faultCalled(name);
  const parts = [
    fault && explainFault(fault),
    Object.hasOwn(RULES, name) && explainRule(name as RuleName),
    explainInstruction(name),
    ...explainPseudoInstruction(name),
    TOPICS.get(name === 'ecall' ? 'services' : name)?.(),
  ].filter(Boolean);
  if (parts.length > 0) return parts.join('\n\n');
  const partOf = FAULT_NAMES.filter((each) => name.length > 3 && each.includes(name));
  const hint =
    partOf.length > 0
      ? `did you mean '${partOf.join("' or '")}'?`
      : didYouMean(name, [...FAULT_NAMES, ...RULE_NAMES, ...mnemonics(), ...TOPICS.keys()]);
  throw new InputError({
    message: `there is no instruction or fault called '${asked}'`,
    hint: hint ?? "'zor explain faults' and 'zor explain instructions' list them",
  });
}
