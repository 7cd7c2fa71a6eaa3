import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble } from '../../src/asm/assemble.js';
import { runCommand } from '../../src/debug/prompt/commands.js';
import { Controller } from '../../src/debug/controller.js';
import { replyText } from '../../src/debug/debugger.js';
import { root } from '../support/tools.js';

export const sample = (name) => readFileSync(join(root, 'programs', name), 'utf8');

export const controllerOf = (source, options = {}) =>
  new Controller(assemble(source), { heap: '1m', stack: '64k', ...options });

/** A debugger, with a way to its insides. `run` gives the answer to the last of its commands. */
export function debugging(source, options = {}) {
  const controller = controllerOf(source, options);
  return {
    controller,
    get state() {
      return controller.session.state;
    },
    get machine() {
      return controller.session.machine;
    },
    async run(...commands) {
      let answer = '';
      for (const command of commands) answer = replyText(controller, await runCommand(controller, command));
      return answer;
    },
  };
}

/** Garbage, then a list of three cells (#5, #10, #15) in s0, which a collection therefore moves. */
export const LIST = `\
main:   addi    sp, sp, -16
        alci    t0, 64
        li      t0, 0
        li      s1, 3
        nop
build:  alci    t0, 8
        sw      s0, 4(t0)
        mv      s0, t0
        addi    s1, s1, -1
        bnez    s1, build
built:  li      t0, 7
        sw      s0, 0(sp)
        lw      s2, 4(s0)
poke:   sw      t0, 0(s2)
        li      s2, 0
        li      s0, 0
held:   addi    sp, sp, 16
        li      a0, 0
        ret
`;

export const FACTORIAL = `\
main:   addi    sp, sp, -16
        sw      ra, 12(sp)
        li      a0, 4
        call    fact
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret
fact:   addi    sp, sp, -16
        sw      ra, 12(sp)
        sw      a0, 0(sp)
        addi    a0, a0, -1
        beqz    a0, base
again:  call    fact
        j       join
base:   li      a0, 1
join:   lw      t0, 0(sp)
        mul     a0, a0, t0
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret
`;

/** Reads numbers until 0, and prints each one doubled. On the way it allocates, boxes, and leaves pointers dangling. */
export const DOUBLER = `\
main:   addi    sp, sp, -16
        sw      ra, 12(sp)
next:   li      a7, 5
        ecall
        beqz    a0, done
        mv      s1, a0
churn:  alci    t0, 12
        sw      s0, 0(t0)
        andi    t1, s1, 3
        bnez    t1, 1f
        mv      s0, t0
1:      call    leak
        sw      s2, 4(t0)
        addi    s1, s1, -1
        bnez    s1, churn
        add     a0, a0, a0
        li      a7, 1
        ecall
        j       next
done:   lw      ra, 12(sp)
        addi    sp, sp, 16
        ret
leak:   addi    sp, sp, -16
        mv      s2, sp
        addi    sp, sp, 16
        ret
`;

export const FOREVER = 'main: alci t0, 8\naddi s1, s1, 1\nj main\n';
