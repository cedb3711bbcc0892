#version 430 core
// confirm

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

layout(location = 16) uniform int args[1];

void main() {
    int count = int(lists[source].count);
    int place_a = first_place() + 0;
    if (place_a < count) {
        int orbit_a = member(min(place_a, count - 1));
        precise real c7FF0000000000000 = BITS(0x7FF00000u, 0x0u); // +Inf
        precise real c0000000000000000 = BITS(0x0u, 0x0u); // 0
        precise real cFFF0000000000000 = BITS(0xFFF00000u, 0x0u); // -Inf
        precise real c7FF8000000000001 = BITS(0x7FF80000u, 0x1u); // NaN
        precise real v0a = load(0, orbit_a);
        precise real v1a = load(1, orbit_a);
        precise real v2a = load(2, orbit_a);
        precise real v3a = load(3, orbit_a);
        precise real v5a;
        precise real v6a = load(5, orbit_a);
        precise real v7a;
        precise real v8a = load(7, orbit_a);
        precise real v10a = load(9, orbit_a);
        precise real v24a;
        precise real v25a;
        precise real v26a;
        precise real v27a;
        precise real v30a;
        precise real v31a;
        precise real v32a;
        precise real v34a;
        precise real v35a;
        precise real v36a;
        precise real v37a;
        precise real v38a;
        precise real v41a;
        precise real v74a;
        precise real v81a;
        precise real v82a;
        precise real v83a;
        precise real v84a;
        precise real v85a;
        precise real v86a;
        precise real v87a;
        precise real v88a;
        precise real v89a;
        precise real v90a;
        precise real v91a;
        precise real v92a;
        precise real v93a;
        precise real v94a;
        precise real v95a;
        {
            precise bool t2a = v0a <= c7FF0000000000000;
            precise real t4a = mix(3.0lf, v0a, t2a);
            precise bool t6a = v1a <= c7FF0000000000000;
            precise real t8a = mix(0.3lf, v1a, t6a);
            precise real t9a = abs(t8a);
            precise real t11a = mix(1.0lf, t9a, t9a > 1.0lf);
            precise real t12a = mix(t11a, 1.0lf, 1.0lf > t11a);
            precise real t14a = mix(t12a, c0000000000000000, c0000000000000000 > t12a);
            precise real t16a = t14a * 1e+06lf;
            precise real t18a = mix(1.7976931348623157e+308lf, t16a, t16a < 1.7976931348623157e+308lf);
            precise real t20a = t18a * 0.0625lf;
            v74a = t4a;
            v95a = t20a;
        }
        {
            precise real t0a = real(args[0]);
            precise bool t2a = t0a == 1.0lf;
            precise real t5a = mix(v10a, v2a, t2a);
            precise bool t8a = v3a == c0000000000000000;
            precise real t10a = mix(1e-150lf, v3a, v3a > 1e-150lf);
            precise real t11a = mix(t10a, 1.0lf, t8a);
            precise real t12a = 1.0lf / t11a;
            precise bool t14a = c0000000000000000 < v8a;
            precise real t15a = mix(c0000000000000000, 1.0lf, t14a);
            precise real t16a = mix(c0000000000000000, 1.0lf, t2a);
            v24a = 1.0lf;
            v25a = c0000000000000000;
            v26a = t5a;
            v27a = c0000000000000000;
            v30a = c0000000000000000;
            v31a = c0000000000000000;
            v32a = t15a;
            v81a = v8a;
            v82a = t12a;
            v83a = t5a;
            v85a = t16a;
        }
        if (0 < 64 + int(hidden) && v32a > 0.5) {
            int i1 = 0;
            do {
                {
                    precise real t2a = v74a * v26a;
                    precise real t4a = 1.0lf - v26a;
                    precise real t5a = t2a * t4a;
                    precise real t6a = v74a * t4a;
                    precise real t7a = t6a - t2a;
                    precise real t9a = t7a * v24a;
                    precise real t10a = BINADE(t9a);
                    precise real t12a = mix(2045.0lf, t10a, t10a < 2045.0lf);
                    precise real t14a = t12a + (-1023.0lf);
                    precise real t16a = 2046.0lf - t12a;
                    precise real t17a = POW2(t16a);
                    precise real t18a = t9a * t17a;
                    precise real t20a = t14a + v25a;
                    precise real t22a = mix(v30a, t20a, t20a > v30a);
                    precise real t24a = 1.0lf + v31a;
                    precise real t26a = v81a / t24a;
                    precise real t28a = t26a + 6.755399441055744e+15lf;
                    precise real t29a = t28a - 6.755399441055744e+15lf;
                    precise real t30a = t24a * t29a;
                    precise bool t31a = t30a == v81a;
                    precise real t33a = t5a - v83a;
                    precise real t35a = v82a * t33a;
                    precise real t36a = abs(t35a);
                    precise bool t38a = t36a <= 1e-08lf;
                    precise bool t39a = t31a && t38a;
                    precise real t41a = mix(c0000000000000000, 1.0lf, t39a);
                    precise bool t42a = !t39a;
                    precise bool t43a = t24a < v81a;
                    precise bool t44a = t42a && t43a;
                    precise real t45a = mix(c0000000000000000, 1.0lf, t44a);
                    v26a = t5a;
                    v24a = t18a;
                    v25a = t20a;
                    v30a = t22a;
                    v27a = t41a;
                    v31a = t24a;
                    v32a = t45a;
                }
            } while (++i1 < 64 + int(hidden) && v32a > 0.5);
        }
        {
            precise real t2a = v6a + v31a;
            precise bool t5a = v27a == c0000000000000000;
            precise bool t6a = !t5a;
            precise real t8a = abs(v24a);
            precise bool t10a = t8a < 2.848094538889218e-306lf;
            precise real t13a = mix(1.0lf, 8.112963841460668e+31lf, t10a);
            precise real t14a = t8a * t13a;
            precise real t16a = t14a * 0.7071067811865476lf;
            precise real t17a = BINADE(t16a);
            precise real t19a = 0.25lf * t14a;
            precise real t21a = 2047.0lf - t17a;
            precise real t22a = POW2(t21a);
            precise real t23a = t19a * t22a;
            precise real t26a = mix(1022.0lf, 1128.0lf, t10a);
            precise real t27a = t17a - t26a;
            precise real t29a = (-1.0lf) + t23a;
            precise real t31a = 2.0lf + t29a;
            precise real t32a = t29a / t31a;
            precise real t33a = t32a * t32a;
            precise real t34a = t29a * t29a;
            precise real t36a = t34a * 0.5lf;
            precise real t37a = t33a * t33a;
            precise real t39a = t37a * 0.1461998992140998lf;
            precise real t41a = t39a + 0.18182898079840504lf;
            precise real t42a = t37a * t41a;
            precise real t44a = t42a + 0.2857142862677037lf;
            precise real t45a = t37a * t44a;
            precise real t47a = t45a + 0.666666666666667lf;
            precise real t49a = t37a * 0.15331430055741965lf;
            precise real t51a = t49a + 0.2222221100883431lf;
            precise real t52a = t37a * t51a;
            precise real t54a = t52a + 0.39999999999897684lf;
            precise real t55a = t33a * t54a;
            precise real t56a = t47a + t55a;
            precise real t57a = t33a * t56a;
            precise real t58a = t36a + t57a;
            precise real t59a = t32a * t58a;
            precise real t61a = t27a * (-4.2009150726810846e-11lf);
            precise real t62a = t59a + t61a;
            precise real t64a = t27a * 0.6931471806019545lf;
            precise real t65a = t36a - t62a;
            precise real t66a = t29a - t65a;
            precise real t67a = t64a + t66a;
            precise bool t68a = t8a == c0000000000000000;
            precise real t71a = mix(c7FF8000000000001, cFFF0000000000000, t68a);
            precise bool t72a = c0000000000000000 < t8a;
            precise bool t74a = t8a < c7FF0000000000000;
            precise real t75a = mix(t8a, t67a, t74a);
            precise real t76a = mix(t71a, t75a, t72a);
            precise real t79a = v25a * 0.6931471805599453lf;
            precise real t80a = t76a + t79a;
            precise bool t82a = t80a < (-1e-09lf);
            precise bool t83a = t6a && t82a;
            precise real t84a = abs(t80a);
            precise bool t86a = t84a <= 1e-09lf;
            precise bool t87a = t6a && t86a;
            precise bool t88a = 1e-09lf < t80a;
            precise bool t89a = t6a && t88a;
            precise bool t92a = c0000000000000000 < v85a;
            precise bool t93a = t92a && t89a;
            precise bool t94a = !t92a;
            precise bool t95a = t94a && t83a;
            precise bool t96a = t93a || t95a;
            precise real t97a = mix(c0000000000000000, v31a, t96a);
            precise real t99a = v25a + 1023.0lf;
            precise real t100a = mix(t99a, 1.0lf, 1.0lf > t99a);
            precise real t102a = mix(t100a, 2046.0lf, 2046.0lf < t100a);
            precise real t103a = POW2(t102a);
            precise real t104a = 1.0lf - t80a;
            precise real t105a = 1.0lf / t104a;
            precise real t106a = 1.0lf - t105a;
            precise real t107a = mix(c0000000000000000, 1.0lf, t87a);
            precise real t108a = mix(c0000000000000000, 1.0lf, t89a);
            precise real t109a = mix(c0000000000000000, 1.0lf, t83a);
            v6a = t2a;
            v34a = v2a;
            v35a = c0000000000000000;
            v36a = c0000000000000000;
            v84a = t97a;
            v87a = t103a;
            v88a = t106a;
            v89a = t107a;
            v90a = t108a;
            v91a = t109a;
            v92a = v30a;
            v93a = v31a;
            v94a = t80a;
        }
        if (0 < 2 + int(hidden)) {
            int i2 = 0;
            do {
                {
                    precise bool t2a = c0000000000000000 < v84a;
                    precise real t4a = mix(c0000000000000000, 1.0lf, t2a);
                    v37a = c0000000000000000;
                    v38a = t4a;
                    v86a = v34a;
                }
                if (0 < 64 + int(hidden) && v38a > 0.5) {
                    int i3 = 0;
                    do {
                        {
                            precise real t2a = v74a * v34a;
                            precise real t4a = 1.0lf - v34a;
                            precise real t5a = t2a * t4a;
                            precise real t7a = 1.0lf + v37a;
                            precise bool t9a = t7a < v84a;
                            precise real t11a = mix(c0000000000000000, 1.0lf, t9a);
                            v34a = t5a;
                            v37a = t7a;
                            v38a = t11a;
                        }
                    } while (++i3 < 64 + int(hidden) && v38a > 0.5);
                }
                {
                    precise real t2a = v6a + v37a;
                    precise real t5a = v34a - v86a;
                    precise real t6a = abs(t5a);
                    precise real t7a = abs(v86a);
                    precise real t9a = t7a * 1e-13lf;
                    precise bool t10a = t6a <= t9a;
                    precise real t11a = real(i2);
                    precise bool t13a = t11a == c0000000000000000;
                    precise bool t14a = !t10a;
                    precise bool t15a = t13a && t14a;
                    precise real t18a = mix(v36a, 1.0lf, t15a);
                    precise real t20a = v86a - v83a;
                    precise real t22a = v82a * t20a;
                    precise real t23a = abs(t22a);
                    precise real t25a = 0.25lf * t23a;
                    precise real t27a = 1e-10lf + t25a;
                    precise real t29a = v88a * t27a;
                    precise real t31a = t29a + 1e-14lf;
                    precise real t33a = v87a * t20a;
                    precise real t35a = t33a * v24a;
                    precise real t36a = v34a - v83a;
                    precise real t37a = t36a - t35a;
                    precise real t38a = v82a * t37a;
                    precise real t39a = abs(t38a);
                    precise bool t40a = t39a <= t31a;
                    precise real t42a = mix(1.0lf, v35a, t40a);
                    v6a = t2a;
                    v36a = t18a;
                    v35a = t42a;
                }
            } while (++i2 < 2 + int(hidden));
        }
        {
            precise bool t2a = v35a == c0000000000000000;
            precise bool t4a = v36a == c0000000000000000;
            precise bool t7a = c0000000000000000 < v91a;
            precise bool t8a = t7a && t2a;
            precise real t11a = v2a - v83a;
            precise real t13a = v82a * t11a;
            precise real t14a = abs(t13a);
            precise bool t16a = t14a <= 0.05lf;
            precise bool t17a = t7a && t16a;
            precise bool t20a = c0000000000000000 < v90a;
            precise bool t21a = t20a && t4a;
            precise real t23a = mix(c0000000000000000, 6.0lf, t21a);
            precise bool t26a = c0000000000000000 < v89a;
            precise real t28a = mix(t23a, 8.0lf, t26a);
            precise real t30a = mix(c0000000000000000, 7.0lf, t17a);
            precise real t32a = mix(t30a, 1.0lf, t8a);
            precise bool t35a = c0000000000000000 < v85a;
            precise real t36a = mix(t32a, t28a, t35a);
            precise bool t37a = c0000000000000000 < t36a;
            precise bool t40a = 10.0lf < v92a;
            precise bool t41a = t37a && t40a;
            precise bool t43a = v3a == c0000000000000000;
            precise real t45a = mix(1e-150lf, v3a, v3a > 1e-150lf);
            precise real t46a = mix(t45a, 1.0lf, t43a);
            precise real t47a = abs(v83a);
            precise real t48a = 1.0lf / t46a;
            precise real t49a = t47a * t48a;
            precise bool t51a = t49a < 0.0001lf;
            precise bool t52a = t41a && t51a;
            precise bool t53a = !t52a;
            precise bool t54a = t37a && t53a;
            precise real t57a = 16.0lf * v93a;
            precise real t58a = t36a + t57a;
            precise real t59a = mix(c0000000000000000, t58a, t54a);
            precise real t61a = v94a / v93a;
            precise bool t62a = t35a && t37a;
            precise bool t63a = !t35a;
            precise bool t64a = t63a && t8a;
            precise bool t66a = v95a < v3a;
            precise bool t67a = !t66a;
            precise bool t68a = t64a && t67a;
            precise bool t69a = t62a || t68a;
            precise real t71a = mix(1.0lf, 2.0lf, t69a);
            precise real t72a = mix(t71a, c0000000000000000, t52a);
            v5a = t59a;
            v7a = t61a;
            v41a = t72a;
        }
        store(4, orbit_a, v5a);
        store(5, orbit_a, v6a);
        store(6, orbit_a, v7a);
        send(place_a, orbit_a, v41a);
    }
    sign_off();
}
