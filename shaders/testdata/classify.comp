#version 430 core
// classify

#define GROUP 128
layout(local_size_x = 128) in;

#define real double
#define BITS(high, low) packDouble2x32(uvec2(low ^ hidden, high ^ hidden))
#define BINADE(v) double(int(unpackDouble2x32(v).y >> 20 & 0x7FFu))
#define POW2(v) packDouble2x32(uvec2(0u, unpackDouble2x32(v + 4503599627370496.0lf).x << 20))
#define WORDS(high, low) BITS(high, low)

// A batch of orbits. Each variable is a column, so neighbours load neighbouring numbers.
layout(std430, binding = 0) restrict buffer Columns { real columns[]; };
layout(std430, binding = 1) restrict buffer Members { int members[]; };
layout(std430, binding = 3) restrict readonly buffer Table { real table[]; };

// A list starts with the arguments of an indirect dispatch over it.
struct List { uint groups, one, also_one, count; };
layout(std430, binding = 2) restrict buffer Lists {
    uint dispatches; // that have run to their end, by which the host notices a reset
    List lists[];
};

layout(location = 0) uniform int capacity; // of a column, and of a list's members
layout(location = 1) uniform int source;   // the list to run over
layout(location = 2) uniform int first;    // the place in it of this dispatch's first orbit

// Drivers fold 0*x and tests against infinity whatever `precise` says, so such
// constants are made from this, which is 0.
layout(location = 3) uniform uint hidden;

int first_place() { return first + int(gl_WorkGroupID.x) * GROUP + int(gl_LocalInvocationID.x); }

void sign_off() {
    if (gl_GlobalInvocationID.x == 0u) dispatches++;
}

#define ROUTES 2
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

void main() {
    begin_routes();
    int count = int(lists[source].count);
    int place_a = first_place() + 0;
    int orbit_a = 0, route_a = 0;
    if (place_a < count) {
        orbit_a = members[source * capacity + min(place_a, count - 1)];
        precise real c0000000000000000 = BITS(0x0u, 0x0u); // 0
        precise real v2a = columns[2 * capacity + orbit_a];
        precise real v3a = columns[3 * capacity + orbit_a];
        precise real v5a = columns[4 * capacity + orbit_a];
        precise real v6a = columns[5 * capacity + orbit_a];
        precise real v7a = columns[6 * capacity + orbit_a];
        precise real v8a = columns[7 * capacity + orbit_a];
        precise real v9a = columns[8 * capacity + orbit_a];
        precise real v10a = columns[9 * capacity + orbit_a];
        precise real v51a = columns[10 * capacity + orbit_a];
        precise real v52a = columns[11 * capacity + orbit_a];
        precise real v53a = columns[12 * capacity + orbit_a];
        precise real v54a = columns[13 * capacity + orbit_a];
        precise real v55a = columns[14 * capacity + orbit_a];
        precise real v56a = columns[15 * capacity + orbit_a];
        precise real v61a;
        precise real v62a;
        precise real v63a;
        precise real v64a;
        precise real v65a;
        precise real v67a = columns[16 * capacity + orbit_a];
        precise real v86a = columns[18 * capacity + orbit_a];
        precise real v88a;
        precise real v89a;
        precise real v90a;
        precise real v91a;
        precise real v92a;
        precise real v93a;
        {
            precise bool t2a = v9a <= 1e-08lf;
            precise bool t5a = v52a <= 1.5lf;
            precise bool t8a = v3a == c0000000000000000;
            precise real t10a = mix(1e-150lf, v3a, v3a > 1e-150lf);
            precise real t12a = mix(t10a, 1.0lf, t8a);
            precise real t13a = 1.0lf / t12a;
            precise bool t14a = !t5a;
            precise bool t15a = t2a && t14a;
            precise real t17a = mix(c0000000000000000, 64.0lf, t15a);
            precise bool t18a = c0000000000000000 < t17a;
            precise real t19a = mix(c0000000000000000, 1.0lf, t18a);
            precise real t20a = mix(c0000000000000000, 1.0lf, t2a);
            v61a = v2a;
            v62a = c0000000000000000;
            v63a = c0000000000000000;
            v64a = t19a;
            v88a = v8a;
            v89a = t13a;
            v90a = v2a;
            v91a = t17a;
            v92a = t20a;
            v93a = v53a;
        }
        if (0 < 64 + int(hidden) && v64a > 0.5) {
            int i0 = 0;
            do {
                {
                    precise real t2a = v67a * v61a;
                    precise real t4a = 1.0lf - v61a;
                    precise real t5a = t2a * t4a;
                    precise real t7a = 1.0lf + v63a;
                    precise real t9a = t7a / v88a;
                    precise real t11a = 6.755399441055744e+15lf + t9a;
                    precise real t12a = t11a - 6.755399441055744e+15lf;
                    precise real t13a = v88a * t12a;
                    precise bool t14a = t13a == t7a;
                    precise real t16a = t5a - v90a;
                    precise real t18a = v89a * t16a;
                    precise real t19a = abs(t18a);
                    precise bool t21a = t19a <= 0.0001lf;
                    precise bool t22a = !t21a;
                    precise bool t23a = t14a && t22a;
                    precise real t25a = mix(v62a, 1.0lf, t23a);
                    precise bool t27a = t7a < v91a;
                    precise real t29a = mix(c0000000000000000, 1.0lf, t27a);
                    v61a = t5a;
                    v62a = t25a;
                    v63a = t7a;
                    v64a = t29a;
                }
            } while (++i0 < 64 + int(hidden) && v64a > 0.5);
        }
        {
            precise real t2a = v6a + v63a;
            precise bool t5a = v62a == c0000000000000000;
            precise bool t8a = c0000000000000000 < v92a;
            precise bool t9a = t8a && t5a;
            precise bool t12a = v93a == 3.0lf;
            precise real t15a = 0.01lf * v51a;
            precise real t17a = mix(10.0lf, t15a, t15a < 10.0lf);
            precise bool t19a = v52a <= t17a;
            precise bool t22a = v9a <= 0.0001lf;
            precise bool t23a = t22a && t19a;
            precise bool t26a = v55a == v8a;
            precise bool t27a = t23a && t26a;
            precise bool t29a = v9a <= v56a;
            precise bool t30a = t27a && t29a;
            precise bool t31a = t12a && t30a;
            precise bool t32a = t9a || t31a;
            precise real t35a = 0.0625lf * v5a;
            precise real t36a = floor(t35a);
            precise real t38a = 16.0lf * t36a;
            precise real t39a = v5a - t38a;
            precise bool t41a = t39a == 7.0lf;
            precise bool t43a = t39a == 1.0lf;
            precise real t45a = 2.0lf * v52a;
            precise real t48a = 2000.0lf * v7a;
            precise real t50a = t48a + (-3.0lf);
            precise real t51a = t50a - t45a;
            precise bool t52a = t51a <= v51a;
            precise real t54a = 0.5lf * t48a;
            precise real t55a = t45a + t54a;
            precise bool t56a = v51a <= t55a;
            precise bool t57a = t52a && t56a;
            precise bool t58a = t41a && t57a;
            precise bool t59a = t43a || t58a;
            precise bool t60a = t32a || t41a;
            precise real t61a = mix(v93a, 7.0lf, t60a);
            precise real t62a = 1.0lf + t38a;
            precise real t63a = mix(t61a, t62a, t59a);
            precise real t65a = mix(v54a, v7a, t59a);
            precise real t68a = mix(v2a, v10a, t59a);
            precise real t69a = mix(1.0lf, 2.0lf, t59a);
            precise bool t72a = v86a < v3a;
            precise real t73a = mix(t63a, c0000000000000000, t72a);
            precise real t74a = mix(t69a, c0000000000000000, t72a);
            v6a = t2a;
            v7a = t65a;
            v10a = t68a;
            v5a = t73a;
            v65a = t74a;
        }
        columns[4 * capacity + orbit_a] = v5a;
        columns[5 * capacity + orbit_a] = v6a;
        columns[6 * capacity + orbit_a] = v7a;
        columns[9 * capacity + orbit_a] = v10a;
        route_a = int(v65a);
    }
    uint rank_a = route_a > 0 ? atomicAdd(taken[route_a], 1u) : 0u;
    reserve_routes();
    join(route_a, rank_a, orbit_a);
    sign_off();
}
