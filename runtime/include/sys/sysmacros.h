/* The two halves of a device's number. */
#pragma once
#pragma GCC system_header

#define major(device) ((unsigned)(device) >> 8)
#define minor(device) ((unsigned)(device) & 0xff)
#define makedev(high, low) ((high) << 8 | (low))
