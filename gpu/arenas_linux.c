//go:build cgo && !glfw

// glibc reserves 64 MB of address space for each thread that allocates. Under a
// scheduler's cap on that space, the reserves alone would end the program.

#include <malloc.h>
#include <sys/resource.h>

#ifdef M_ARENA_MAX
__attribute__((constructor)) static void share_one_arena(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
}
#endif
