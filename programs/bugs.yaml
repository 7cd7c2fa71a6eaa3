# Where the machine stops each sample that has a bug, and what the flat machine makes of some.
version: 1
matrix:
  engine: [interpreter, translator]
machine: { heap: 1m, stack: 1m }
scenarios:
  - name: bug-overrun
    program: bug-overrun.s
    expect:
      fault: { name: out-of-bounds, at: 'sw zero, 0(t0)' }

  - name: bug-escape
    program: bug-escape.s
    expect:
      fault: { name: dangling-reference, at: 'lw a0, 0(t0)' }

  - name: bug-forge
    program: bug-forge.s
    expect:
      fault: { name: not-a-pointer, at: 'lw a0, 0(t1)' }

  - name: bug-null
    program: bug-null.s
    expect:
      fault: { name: null-dereference, at: 'lw t2, 0(t0)' }

  - name: bug-smash
    program: bug-smash.s
    expect:
      fault: { name: frame-slot, at: 'sb t1, 0(t0)' }

  - name: bug-return
    program: bug-return.s
    expect:
      fault: { name: bad-return, at: 'ret # bad-return' }

  - name: bug-frame
    program: bug-frame.s
    expect:
      fault: { name: frame-state, at: 'ret # the frame is still there' }

  - name: bug-constant
    program: bug-constant.s
    expect:
      fault: { name: write-protected, at: 'sb t0, 0(a0)' }

  - name: bug-type
    program: bug-type.s
    expect:
      fault: { name: type-mismatch, at: 'lbu t2, t0(s0)' }

  - name: bug-inject
    program: bug-inject.s
    expect:
      fault: { name: bad-jump-target, at: 'jalr s0' }

  - name: bug-patch
    program: bug-patch.s
    expect:
      fault: { name: code-access, at: 'sw t1, 0(t0)' }

  - name: bug-recursion
    program: bug-recursion.s
    expect:
      fault: { name: stack-overflow, at: 'addi sp, sp, -16' }

  - name: bug-leak
    program: bug-leak.s
    expect:
      fault: { name: heap-overflow, at: 'alci t0, 2000' }

  - name: keys-dangling
    program: keys-dangling.s
    expect:
      fault: { name: dangling-reference, routine: fourth, at: 'lw a0, 0(s2)' }
      registers:
        a0: 42
        s2: { kind: frame, key: 3, state: dangling }
        sp: { key: 4 }

  - name: keys-revived
    program: keys-revived.s
    machine: { key-bits: 3 }
    expect:
      fault: { name: dangling-reference, routine: victim, at: 'lw a0, 0(s2)' }

  - name: keys-revived, as drafted
    program: keys-revived.s
    machine: { key-bits: 3, disable: poisoning }
    expect: { exit-code: 99 }

  - name: library
    program: library.s3
    expect:
      output: "101\n102\n103\n"
      fault: { name: bad-jump-target, at: 'jlib 4(s0)' }

  - name: tour
    program: tour.s
    expect:
      output: "squares: 1 4 9 16 25 36\n"
      fault: { name: dangling-reference, routine: report }

  - name: bug-overrun, unchecked
    program: bug-overrun.s
    machine: { flat: true }
    expect: { exit-code: 0 }

  - name: bug-inject, unchecked
    program: bug-inject.s
    machine: { flat: true }
    expect: { exit-code: 42 }

  - name: bug-patch, unchecked
    program: bug-patch.s
    machine: { flat: true }
    expect: { exit-code: 0 }

  - name: keys-dangling, unchecked
    program: keys-dangling.s
    machine: { flat: true }
    expect: { exit-code: 99 }

  - name: bug-return, unchecked
    program: bug-return.s
    machine: { flat: true, max-steps: 1000 }
    expect: { status: limit }
