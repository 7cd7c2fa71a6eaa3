import { emitJump } from '../instructions/jumps.js';
import { Mistake, placeOf, quoted, recall } from '../mistakes.js';
import type { Scanner } from '../scanner.js';
import { Trait } from '../symbols.js';
import type { Unit } from '../unit.js';
import type { Directives } from './directive.js';

/** `@name:` or `@name>`, after the `@`. */
export function declareCodeObject(unit: Unit, scanner: Scanner): void {
  const { assembly, statement, sections } = unit;
  const name = scanner.name("a code object's name");
  const machineMode = scanner.take('>');
  if (!machineMode && !scanner.take(':')) throw scanner.unexpected("':', or '>' for machine-mode code");
  if (assembly.dialect.map)
    throw new Mistake(`${assembly.dialect.title} has no code objects`, undefined, 'leave out --dialect');
  finishCodeObject(unit);
  const twin = assembly.symbols.globals.get(`@${name}`);
  sections.codeObject = { name, machineMode, statement, publicSize: 0 };
  assembly.codeObjects.push(sections.codeObject);
  unit.names.enterCodeObject(name);
  unit.enter(sections.named('.text'));
  unit.listsPublicRoutines = true;
  if (twin)
    throw new Mistake(
      `code object ${quoted(name)} is already declared, at ${placeOf(recall(twin.mark!, assembly.reader.files))}`,
    );
  const start = unit.labelHere(`@${name}`);
  start.mark = statement;
  assembly.symbols.globals.set(start.name, start);
}

export function finishCodeObject(unit: Unit): void {
  if (!unit.listsPublicRoutines) return;
  unit.listsPublicRoutines = false;
  const hint = "after '@name:' come the public routines, one a line, then 'private', then the code";
  const mistake = new Mistake(
    "this code object's list of public routines has no 'private' to end it",
    undefined,
    hint,
  );
  unit.assembly.mistakes.add(mistake, unit.sections.codeObject!.statement!);
}

/** Routine k is entered at offset 4k, through a jump to its code. */
export function listPublicRoutine(unit: Unit, name: string, at: number): void {
  if (name.toLowerCase() === 'private') {
    unit.listsPublicRoutines = false;
    return;
  }
  const object = unit.sections.codeObject!;
  const { globals } = unit.assembly.symbols;
  const routine = name.startsWith(`${object.name}.`) ? name.slice(object.name.length + 1) : name;
  const entry = unit.labelHere(`@${object.name}.${routine}`);
  if (globals.has(entry.name)) throw new Mistake(`${quoted(routine)} is already public`, at);
  entry.note(Trait.EntryOffset | Trait.Called);
  entry.mark = unit.mark;
  globals.set(entry.name, entry);
  unit.assembly.labels.push(entry);
  unit.beginInstruction();
  const code = unit.names.mention(routine);
  code.entry = unit.labelHere(entry.name);
  emitJump(unit, code, at);
  object.publicSize += 4;
}

/** `name: object`, after the label. */
export function startDataObject(unit: Unit): void {
  unit.dataObjects = unit.sections.named('.data.objects');
  unit.enterWithLabel(unit.dataObjects);
  unit.align({ bytes: 4 }, true);
  unit.beginData(1);
}

export const CODE_OBJECTS: Directives = {
  '.context'(unit, scanner) {
    const { statement } = unit;
    const owner = unit.sections.codeObject ?? unit.assembly.undeclaredCode;
    if (owner.context) {
      throw new Mistake(`this code object already has a context, from ${placeOf(owner.context.statement)}`);
    }
    owner.context = { object: unit.valueOf(scanner.name('the name of a data object')), statement };
  },
};
