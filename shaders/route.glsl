layout(location = 4) uniform int targets[ROUTES]; // a list for each route, or -1

// A group counts its orbits on each route, and then reserves room for them all
// at once. That spares atomics, and keeps neighbouring pixels together.
shared uint taken[ROUTES + 1];
shared int reserved[ROUTES + 1];

void begin_routes() {
    if (gl_LocalInvocationIndex <= uint(ROUTES)) taken[gl_LocalInvocationIndex] = 0u;
    barrier();
}

void reserve_routes() {
    barrier();
    int route = int(gl_LocalInvocationIndex);
    if (route <= ROUTES) {
        int list = route > 0 && taken[route] > 0u ? targets[max(route - 1, 0)] : -1;
        reserved[route] = -1;
        if (list >= 0) {
            uint before = atomicAdd(lists[list].count, taken[route]);
            atomicMax(lists[list].groups, (before + taken[route] + uint(GROUP - 1)) / uint(GROUP));
            reserved[route] = list * capacity + int(before);
        }
    }
    barrier();
}

void join(int route, uint rank, int orbit) {
    int start = reserved[route];
    if (start >= 0) members[start + int(rank)] = orbit;
}
