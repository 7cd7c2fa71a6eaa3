# What the samples that work must do. Run these with: zor test programs
version: 1
matrix:
  engine: [interpreter, translator]
expect:
  exit-code: 0
scenarios:
  - name: hello
    program: hello.s
    matrix: { flat: [false, true] }
    expect:
      output: "Hello, objects!\n"

  - name: list
    program: list.s
    expect:
      output: "1 -> 4 -> 9 -> 16 -> 25 -> 36 -> 49 -> 64\n"
      stats: { objects-allocated: 8 }

  - name: list, collected after every instruction
    program: list.s
    machine: { gc-every: 1, verify-heap: true }
    expect:
      output: "1 -> 4 -> 9 -> 16 -> 25 -> 36 -> 49 -> 64\n"

  - name: trees
    program: trees.s
    machine: { heap: 128k }
    expect:
      output: |
        51000 nodes came and went
        1023 nodes are still here
      stats:
        heap-collections: { min: 5 }

  - name: sort
    program: sort.s
    expect:
      output: "2 3 5 7 11 13 17 19 23 29\n"

  - name: strings
    program: strings.s
    input: "no forged pointers\n"
    expect:
      output: "18 bytes, backwards: sretniop degrof on\n"

  - name: strings, with a line that fills the buffer
    program: strings.s
    input: '0123456789012345678901234567890123456789012345678901234567890123456789'
    expect:
      output: { matches: '^63 bytes, backwards: 210(9876543210){6}$' }

  - name: strings, with no input
    program: strings.s
    expect:
      output: "0 bytes, backwards: \n"

  - name: fibonacci
    program: fibonacci.s
    matrix: { flat: [false, true] }
    expect:
      output: "fib(20) = 6765\n"

  - name: fibonacci, with few keys
    program: fibonacci.s
    machine: { key-bits: 6 }
    expect:
      output: "fib(20) = 6765\n"
      stats:
        key-sweeps: { min: 100 }

  - name: hanoi
    program: hanoi.s
    expect:
      output: "A>C\nA>B\nC>B\nA>C\nB>A\nB>C\nA>C\n"

  - name: boxes
    program: boxes.s
    expect:
      output: "2147483647\n"
      stats: { boxed-primitives: 1, boxed-pointers: 1 }

  - name: keys-sweep
    program: keys-sweep.s
    machine: { key-bits: 3 }
    expect:
      output: "42\n"
      stats: { key-sweeps: 1, keys-freed: 2, pop-counter: 6 }
      registers:
        s2: { key: 1, state: live }
        s3: { key: 2, state: dangling }

  - name: kernel
    program: kernel.s
    machine: { privilege: machine }
    expect:
      output: |
        careless: hello <- killed, mcause 26
        polite: hello <- exited
        kernel: nothing left to run

  - name: coroutines
    program: coroutines.s
    machine: { privilege: machine }
    matrix:
      gc-every: [1, 1000000]
    expect:
      output: |
        got 1, total 1
        got 1, total 2
        got 2, total 4
        got 3, total 7
        got 5, total 12
        got 8, total 20

  - name: hazards
    program: hazards.s
    expect:
      registers: { s4: 12 }
