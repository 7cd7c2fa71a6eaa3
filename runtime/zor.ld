/* One layout for both machines and for qemu-riscv32. */
ENTRY(_start)

/* Tells the loader to use the rules for C. */
__zor_cc = 1;

PHDRS
{
  text PT_LOAD FLAGS(5);
  data PT_LOAD FLAGS(6);
  tls PT_TLS;
}

SECTIONS
{
  . = 0x10000;
  .text : { *(.text .text.*) } :text

  /* Kept apart, so that the loader knows that each label here ends at its terminator. */
  .rodata.str4 : { INPUT_SECTION_FLAGS(SHF_STRINGS) *(.rodata*.str4.*) }
  .rodata.str2 : { INPUT_SECTION_FLAGS(SHF_STRINGS) *(.rodata*.str2.*) }
  .rodata.str1 : { INPUT_SECTION_FLAGS(SHF_STRINGS) *(.rodata*.str1.*) }

  /* Libraries reach several statics from one anchor. In sections of their own, those blocks cannot take in
     any of the program's objects. */
  .rodata.lib : { *lib[cm].a:*(.rodata .rodata.* .srodata .srodata.*) *libgcc.a:*(.rodata .rodata.* .srodata .srodata.*) }
  .rodata : { *(.rodata .rodata.* .srodata .srodata.*) }

  .preinit_array : ALIGN(4) {
    __preinit_array_start = .;
    KEEP(*(.preinit_array))
    __preinit_array_end = .;
  }
  .init_array : ALIGN(4) {
    __init_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*)))
    KEEP(*(.init_array))
    __init_array_end = .;
  }
  .fini_array : ALIGN(4) {
    __fini_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*)))
    KEEP(*(.fini_array))
    __fini_array_end = .;
  }

  . = ALIGN(0x1000);
  /* There is one thread, so it uses the image of its storage in place. */
  __tls_base = .;
  .tdata : { *(.tdata .tdata.*) } :data :tls
  .tbss : { *(.tbss .tbss.* .tcommon) } :data :tls
  /* The linker leaves no room for .tbss by itself. */
  . = ADDR(.tbss) + SIZEOF(.tbss);

  .data.lib . : { *lib[cm].a:*(.data .data.* .sdata .sdata.*) *libgcc.a:*(.data .data.* .sdata .sdata.*) } :data
  .data : { *(.data .data.* .sdata .sdata.*) } :data
  .got : { *(.got .got.*) } :data
  .bss.lib : { *lib[cm].a:*(.bss .bss.* .sbss .sbss.* COMMON) *libgcc.a:*(.bss .bss.* .sbss .sbss.* COMMON) }
  .bss : { *(.bss .bss.* .sbss .sbss.* COMMON) }

  /* Filled in after linking: see src/load/dwarf/checksum.ts. */
  .zor.checksum 0 (INFO) : { LONG(0) LONG(0) }

  /DISCARD/ : { *(.eh_frame .eh_frame.* .note.*) }
}
