/* What pthread.h and threads.h share. */
#pragma once
#pragma GCC system_header

typedef struct { int __type, __count; } __zor_mutex;
typedef struct { int __unused; } __zor_condition;
