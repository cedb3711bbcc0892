#version 430 core
// classify

#define GROUP 128
layout(local_size_x = 128) in;

#define real double
#define BITS(high, low) packDouble2x32(uvec2(low ^ hidden, high ^ hidden))
#define BINADE(v) double(int(unpackDouble2x32(v).y >> 20 & 0x7FFu))
#define POW2(v) packDouble2x32(uvec2(0u, unpackDouble2x32(v + 4503599627370496.0lf).x << 20))
#define WORDS(high, low) BITS(high, low)
#define WORDS_OF_REAL rg32ui
#define FROM_TEXEL(texel) packDouble2x32(texel.xy)

// A batch of orbits. Each variable is a column, so neighbours load neighbouring numbers.
// A software renderer reads storage buffers a lane at a time, and writes images a word
// at a time. So the columns are both, and neither may be `restrict`.
layout(std430, binding = 3) buffer Columns { real columns[]; };
layout(WORDS_OF_REAL, binding = 0) readonly uniform uimageBuffer column_texels;
layout(r32i, binding = 1) restrict uniform iimageBuffer members;
layout(r32i, binding = 2) restrict uniform iimageBuffer tags; // the orbit and the route, by place in the list
layout(std430, binding = 1) restrict readonly buffer Table { real table[]; };

const int ROUTE_BITS = 2, ROUTES = 1 << ROUTE_BITS;

// A list starts with the arguments of an indirect dispatch over it.
struct List { uint groups, one, also_one, count; };
layout(std430, binding = 0) restrict buffer Lists {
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

int member(int place) { return imageLoad(members, source * capacity + place).x; }

real load(int column, int orbit) { return FROM_TEXEL(imageLoad(column_texels, column * capacity + orbit)); }

void store(int column, int orbit, real value) { columns[column * capacity + orbit] = value; }

void send(int place, int orbit, real route) { imageStore(tags, place, ivec4(orbit << ROUTE_BITS | int(route))); }

void sign_off() {
    if (gl_GlobalInvocationID.x == 0u) dispatches++;
}

void main() {
    int count = int(lists[source].count);
    int place_a = first_place() + 0;
    if (place_a < count) {
        int orbit_a = member(min(place_a, count - 1));
        precise real c0000000000000000 = BITS(0x0u, 0x0u); // 0
        precise real v2a = load(2, orbit_a);
        precise real v3a = load(3, orbit_a);
        precise real v5a = load(4, orbit_a);
        precise real v6a = load(5, orbit_a);
        precise real v7a = load(6, orbit_a);
        precise real v8a = load(7, orbit_a);
        precise real v9a = load(8, orbit_a);
        precise real v10a = load(9, orbit_a);
        precise real v49a = load(10, orbit_a);
        precise real v50a = load(11, orbit_a);
        precise real v51a = load(12, orbit_a);
        precise real v52a = load(13, orbit_a);
        precise real v53a = load(14, orbit_a);
        precise real v54a = load(15, orbit_a);
        precise real v59a;
        precise real v60a;
        precise real v61a;
        precise real v62a;
        precise real v63a;
        precise real v65a = load(16, orbit_a);
        precise real v84a = load(18, orbit_a);
        precise real v86a;
        precise real v87a;
        precise real v88a;
        precise real v89a;
        precise real v90a;
        precise real v91a;
        {
            precise bool t2a = v9a <= 1e-08lf;
            precise bool t5a = v50a <= 1.5lf;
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
            v59a = v2a;
            v60a = c0000000000000000;
            v61a = c0000000000000000;
            v62a = t19a;
            v86a = v8a;
            v87a = t13a;
            v88a = v2a;
            v89a = t17a;
            v90a = t20a;
            v91a = v51a;
        }
        if (0 < 64 + int(hidden) && v62a > 0.5) {
            int i0 = 0;
            do {
                {
                    precise real t2a = v65a * v59a;
                    precise real t4a = 1.0lf - v59a;
                    precise real t5a = t2a * t4a;
                    precise real t7a = 1.0lf + v61a;
                    precise real t9a = t7a / v86a;
                    precise real t11a = 6.755399441055744e+15lf + t9a;
                    precise real t12a = t11a - 6.755399441055744e+15lf;
                    precise real t13a = v86a * t12a;
                    precise bool t14a = t13a == t7a;
                    precise real t16a = t5a - v88a;
                    precise real t18a = v87a * t16a;
                    precise real t19a = abs(t18a);
                    precise bool t21a = t19a <= 0.0001lf;
                    precise bool t22a = !t21a;
                    precise bool t23a = t14a && t22a;
                    precise real t25a = mix(v60a, 1.0lf, t23a);
                    precise bool t27a = t7a < v89a;
                    precise real t29a = mix(c0000000000000000, 1.0lf, t27a);
                    v59a = t5a;
                    v60a = t25a;
                    v61a = t7a;
                    v62a = t29a;
                }
            } while (++i0 < 64 + int(hidden) && v62a > 0.5);
        }
        {
            precise real t2a = v6a + v61a;
            precise bool t5a = v60a == c0000000000000000;
            precise bool t8a = c0000000000000000 < v90a;
            precise bool t9a = t8a && t5a;
            precise bool t12a = v91a == 3.0lf;
            precise real t15a = 0.01lf * v49a;
            precise real t17a = mix(10.0lf, t15a, t15a < 10.0lf);
            precise bool t19a = v50a <= t17a;
            precise bool t22a = v9a <= 0.0001lf;
            precise bool t23a = t22a && t19a;
            precise bool t26a = v53a == v8a;
            precise bool t27a = t23a && t26a;
            precise bool t29a = v9a <= v54a;
            precise bool t30a = t27a && t29a;
            precise bool t31a = t12a && t30a;
            precise bool t32a = t9a || t31a;
            precise bool t34a = v91a == 2.0lf;
            precise real t35a = v8a * v8a;
            precise real t36a = v9a * t35a;
            precise bool t38a = t36a <= 0.0002lf;
            precise bool t39a = t34a && t38a;
            precise bool t40a = t32a || t39a;
            precise real t43a = 0.0625lf * v5a;
            precise real t44a = floor(t43a);
            precise real t46a = 16.0lf * t44a;
            precise real t47a = v5a - t46a;
            precise bool t49a = t47a == 7.0lf;
            precise bool t51a = t47a == 1.0lf;
            precise real t52a = 2.0lf * v50a;
            precise real t55a = 2000.0lf * v7a;
            precise real t57a = t55a + (-3.0lf);
            precise real t58a = t57a - t52a;
            precise bool t59a = t58a <= v49a;
            precise real t61a = 0.5lf * t55a;
            precise real t62a = t52a + t61a;
            precise bool t63a = v49a <= t62a;
            precise bool t64a = t59a && t63a;
            precise bool t65a = t49a && t64a;
            precise bool t66a = t51a || t65a;
            precise bool t67a = t40a || t49a;
            precise real t68a = mix(v91a, 7.0lf, t67a);
            precise real t69a = 1.0lf + t46a;
            precise real t70a = mix(t68a, t69a, t66a);
            precise real t72a = mix(v52a, v7a, t66a);
            precise real t75a = mix(v2a, v10a, t66a);
            precise real t76a = mix(1.0lf, 2.0lf, t66a);
            precise bool t79a = v84a < v3a;
            precise real t80a = mix(t70a, c0000000000000000, t79a);
            precise real t81a = mix(t76a, c0000000000000000, t79a);
            v6a = t2a;
            v7a = t72a;
            v10a = t75a;
            v5a = t80a;
            v63a = t81a;
        }
        store(4, orbit_a, v5a);
        store(5, orbit_a, v6a);
        store(6, orbit_a, v7a);
        store(9, orbit_a, v10a);
        send(place_a, orbit_a, v63a);
    }
    sign_off();
}
