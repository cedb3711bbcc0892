#version 430 core
// measure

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
        precise real c7FF0000000000000 = BITS(0x7FF00000u, 0x0u); // +Inf
        precise real c0000000000000000 = BITS(0x0u, 0x0u); // 0
        precise real cFFF0000000000000 = BITS(0xFFF00000u, 0x0u); // -Inf
        precise real c7FF8000000000001 = BITS(0x7FF80000u, 0x1u); // NaN
        precise real c0000000000000400 = BITS(0x0u, 0x400u); // 5.06e-321
        precise real v0a = load(0, orbit_a);
        precise real v1a = load(1, orbit_a);
        precise real v2a = load(2, orbit_a);
        precise real v3a = load(3, orbit_a);
        precise real v5a;
        precise real v8a = load(7, orbit_a);
        precise real v9a = load(8, orbit_a);
        precise real v42a;
        precise real v43a;
        precise real v44a;
        precise real v46a;
        precise real v47a;
        precise real v48a;
        precise real v49a;
        precise real v50a;
        precise real v51a;
        precise real v52a;
        precise real v53a;
        precise real v54a;
        precise real v55a;
        precise real v56a;
        precise real v57a;
        precise real v59a;
        precise real v68a;
        precise real v69a;
        precise real v90a;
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
            v68a = t4a;
            v69a = t18a;
        }
        {
            precise bool t2a = v3a == c0000000000000000;
            precise real t4a = mix(1e-150lf, v3a, v3a > 1e-150lf);
            precise real t6a = mix(t4a, 1.0lf, t2a);
            precise real t7a = 1.0lf / t6a;
            precise real t8a = c0000000000000000 * t7a;
            precise real t9a = t8a * t8a;
            precise real t10a = sqrt(t9a);
            precise real t12a = t6a * (-0.9999999999999998lf);
            precise bool t13a = c0000000000000000 < t10a;
            precise real t14a = abs(t10a);
            precise bool t16a = t14a < c7FF0000000000000;
            precise bool t17a = t13a && t16a;
            precise real t18a = 1.0lf / t10a;
            precise real t19a = c0000000000000000 * t18a;
            precise real t20a = mix(t12a, t19a, t17a);
            v56a = c0000000000000000;
            v57a = c0000000000000000;
            v44a = t6a;
            v42a = t20a;
            v90a = t7a;
        }
        if (0 < 8 + int(hidden)) {
            int i0 = 0;
            do {
                {
                    precise real t2a = v68a * v2a;
                    precise real t4a = 1.0lf - v2a;
                    precise real t5a = t2a * t4a;
                    precise real t6a = v68a * t4a;
                    precise real t7a = t6a - t2a;
                    precise real t9a = t7a * v42a;
                    precise real t10a = v68a * t5a;
                    precise real t11a = 1.0lf - t5a;
                    precise real t12a = t10a * t11a;
                    precise real t13a = v68a * t11a;
                    precise real t14a = t13a - t10a;
                    precise real t15a = t9a * t14a;
                    precise real t16a = v68a * t12a;
                    precise real t17a = 1.0lf - t12a;
                    precise real t18a = t16a * t17a;
                    precise real t19a = v68a * t17a;
                    precise real t20a = t19a - t16a;
                    precise real t21a = t15a * t20a;
                    precise real t22a = v68a * t18a;
                    precise real t23a = 1.0lf - t18a;
                    precise real t24a = t22a * t23a;
                    precise real t25a = v68a * t23a;
                    precise real t26a = t25a - t22a;
                    precise real t27a = t21a * t26a;
                    precise real t28a = v68a * t24a;
                    precise real t29a = 1.0lf - t24a;
                    precise real t30a = t28a * t29a;
                    precise real t31a = v68a * t29a;
                    precise real t32a = t31a - t28a;
                    precise real t33a = t27a * t32a;
                    precise real t34a = v68a * t30a;
                    precise real t35a = 1.0lf - t30a;
                    precise real t36a = t34a * t35a;
                    precise real t37a = v68a * t35a;
                    precise real t38a = t37a - t34a;
                    precise real t39a = t33a * t38a;
                    precise real t40a = v68a * t36a;
                    precise real t41a = 1.0lf - t36a;
                    precise real t42a = t40a * t41a;
                    precise real t43a = v68a * t41a;
                    precise real t44a = t43a - t40a;
                    precise real t45a = t39a * t44a;
                    precise real t46a = v68a * t42a;
                    precise real t47a = 1.0lf - t42a;
                    precise real t48a = t46a * t47a;
                    precise real t49a = v68a * t47a;
                    precise real t50a = t49a - t46a;
                    precise real t51a = t45a * t50a;
                    precise real t52a = v68a * t48a;
                    precise real t53a = 1.0lf - t48a;
                    precise real t54a = t52a * t53a;
                    precise real t55a = v68a * t53a;
                    precise real t56a = t55a - t52a;
                    precise real t57a = t51a * t56a;
                    precise real t58a = v68a * t54a;
                    precise real t59a = 1.0lf - t54a;
                    precise real t60a = t58a * t59a;
                    precise real t61a = v68a * t59a;
                    precise real t62a = t61a - t58a;
                    precise real t63a = t57a * t62a;
                    precise real t64a = v68a * t60a;
                    precise real t65a = 1.0lf - t60a;
                    precise real t66a = t64a * t65a;
                    precise real t67a = v68a * t65a;
                    precise real t68a = t67a - t64a;
                    precise real t69a = t63a * t68a;
                    precise real t70a = v68a * t66a;
                    precise real t71a = 1.0lf - t66a;
                    precise real t72a = t70a * t71a;
                    precise real t73a = v68a * t71a;
                    precise real t74a = t73a - t70a;
                    precise real t75a = t69a * t74a;
                    precise real t76a = v68a * t72a;
                    precise real t77a = 1.0lf - t72a;
                    precise real t78a = t76a * t77a;
                    precise real t79a = v68a * t77a;
                    precise real t80a = t79a - t76a;
                    precise real t81a = t75a * t80a;
                    precise real t82a = v68a * t78a;
                    precise real t83a = 1.0lf - t78a;
                    precise real t84a = t82a * t83a;
                    precise real t85a = v68a * t83a;
                    precise real t86a = t85a - t82a;
                    precise real t87a = t81a * t86a;
                    precise real t88a = v68a * t84a;
                    precise real t89a = 1.0lf - t84a;
                    precise real t90a = t88a * t89a;
                    precise real t91a = v68a * t89a;
                    precise real t92a = t91a - t88a;
                    precise real t93a = t87a * t92a;
                    precise real t94a = v68a * t90a;
                    precise real t95a = 1.0lf - t90a;
                    precise real t96a = t94a * t95a;
                    precise real t97a = v68a * t95a;
                    precise real t98a = t97a - t94a;
                    precise real t99a = t93a * t98a;
                    precise real t100a = abs(t96a);
                    precise real t102a = mix(v3a, t100a, t100a > v3a);
                    precise real t103a = BINADE(t99a);
                    precise real t105a = mix(2045.0lf, t103a, t103a < 2045.0lf);
                    precise real t107a = 2046.0lf - t105a;
                    precise real t108a = POW2(t107a);
                    precise real t109a = t99a * t108a;
                    v2a = t96a;
                    v42a = t109a;
                    v3a = t102a;
                }
            } while (++i0 < 8 + int(hidden));
        }
        {
            precise real t2a = 1.0lf / v44a;
            precise real t4a = t2a * v42a;
            precise real t5a = t4a * t4a;
            precise real t6a = sqrt(t5a);
            precise real t8a = (-0.9999999999999998lf) * v44a;
            precise bool t10a = c0000000000000000 < t6a;
            precise real t11a = abs(t6a);
            precise bool t13a = t11a < c7FF0000000000000;
            precise bool t14a = t10a && t13a;
            precise real t15a = 1.0lf / t6a;
            precise real t16a = v42a * t15a;
            precise real t17a = mix(t8a, t16a, t14a);
            v43a = c0000000000000000;
            v42a = t17a;
            v46a = c0000000000000000;
            v47a = c0000000000000000;
            v48a = c0000000000000000;
            v49a = c0000000000000000;
        }
        if (0 < 16 + int(hidden)) {
            int i1 = 0;
            do {
                if (0 < 7 + int(hidden)) {
                    int i2 = 0;
                    do {
                        {
                            precise real t2a = v68a * v2a;
                            precise real t4a = 1.0lf - v2a;
                            precise real t5a = t2a * t4a;
                            precise real t6a = v68a * t4a;
                            precise real t7a = t6a - t2a;
                            precise real t9a = t7a * v42a;
                            precise real t10a = v68a * t5a;
                            precise real t11a = 1.0lf - t5a;
                            precise real t12a = t10a * t11a;
                            precise real t13a = v68a * t11a;
                            precise real t14a = t13a - t10a;
                            precise real t15a = t9a * t14a;
                            precise real t16a = v68a * t12a;
                            precise real t17a = 1.0lf - t12a;
                            precise real t18a = t16a * t17a;
                            precise real t19a = v68a * t17a;
                            precise real t20a = t19a - t16a;
                            precise real t21a = t15a * t20a;
                            precise real t22a = v68a * t18a;
                            precise real t23a = 1.0lf - t18a;
                            precise real t24a = t22a * t23a;
                            precise real t25a = v68a * t23a;
                            precise real t26a = t25a - t22a;
                            precise real t27a = t21a * t26a;
                            precise real t28a = v68a * t24a;
                            precise real t29a = 1.0lf - t24a;
                            precise real t30a = t28a * t29a;
                            precise real t31a = v68a * t29a;
                            precise real t32a = t31a - t28a;
                            precise real t33a = t27a * t32a;
                            precise real t34a = v68a * t30a;
                            precise real t35a = 1.0lf - t30a;
                            precise real t36a = t34a * t35a;
                            precise real t37a = v68a * t35a;
                            precise real t38a = t37a - t34a;
                            precise real t39a = t33a * t38a;
                            precise real t40a = v68a * t36a;
                            precise real t41a = 1.0lf - t36a;
                            precise real t42a = t40a * t41a;
                            precise real t43a = v68a * t41a;
                            precise real t44a = t43a - t40a;
                            precise real t45a = t39a * t44a;
                            precise real t46a = v68a * t42a;
                            precise real t47a = 1.0lf - t42a;
                            precise real t48a = t46a * t47a;
                            precise real t49a = v68a * t47a;
                            precise real t50a = t49a - t46a;
                            precise real t51a = t45a * t50a;
                            precise real t52a = v68a * t48a;
                            precise real t53a = 1.0lf - t48a;
                            precise real t54a = t52a * t53a;
                            precise real t55a = v68a * t53a;
                            precise real t56a = t55a - t52a;
                            precise real t57a = t51a * t56a;
                            precise real t58a = v68a * t54a;
                            precise real t59a = 1.0lf - t54a;
                            precise real t60a = t58a * t59a;
                            precise real t61a = v68a * t59a;
                            precise real t62a = t61a - t58a;
                            precise real t63a = t57a * t62a;
                            precise real t64a = v68a * t60a;
                            precise real t65a = 1.0lf - t60a;
                            precise real t66a = t64a * t65a;
                            precise real t67a = v68a * t65a;
                            precise real t68a = t67a - t64a;
                            precise real t69a = t63a * t68a;
                            precise real t70a = v68a * t66a;
                            precise real t71a = 1.0lf - t66a;
                            precise real t72a = t70a * t71a;
                            precise real t73a = v68a * t71a;
                            precise real t74a = t73a - t70a;
                            precise real t75a = t69a * t74a;
                            precise real t76a = v68a * t72a;
                            precise real t77a = 1.0lf - t72a;
                            precise real t78a = t76a * t77a;
                            precise real t79a = v68a * t77a;
                            precise real t80a = t79a - t76a;
                            precise real t81a = t75a * t80a;
                            precise real t82a = v68a * t78a;
                            precise real t83a = 1.0lf - t78a;
                            precise real t84a = t82a * t83a;
                            precise real t85a = v68a * t83a;
                            precise real t86a = t85a - t82a;
                            precise real t87a = t81a * t86a;
                            precise real t88a = v68a * t84a;
                            precise real t89a = 1.0lf - t84a;
                            precise real t90a = t88a * t89a;
                            precise real t91a = v68a * t89a;
                            precise real t92a = t91a - t88a;
                            precise real t93a = t87a * t92a;
                            precise real t94a = v68a * t90a;
                            precise real t95a = 1.0lf - t90a;
                            precise real t96a = t94a * t95a;
                            precise real t97a = v68a * t95a;
                            precise real t98a = t97a - t94a;
                            precise real t99a = t93a * t98a;
                            precise real t100a = abs(t96a);
                            precise real t102a = mix(v3a, t100a, t100a > v3a);
                            precise real t103a = BINADE(t99a);
                            precise real t105a = mix(2045.0lf, t103a, t103a < 2045.0lf);
                            precise real t107a = (-1023.0lf) + t105a;
                            precise real t109a = 2046.0lf - t105a;
                            precise real t110a = POW2(t109a);
                            precise real t111a = t99a * t110a;
                            precise real t113a = t107a + v43a;
                            v2a = t96a;
                            v42a = t111a;
                            v3a = t102a;
                            v43a = t113a;
                        }
                    } while (++i2 < 7 + int(hidden));
                }
                {
                    precise real t2a = v68a * v2a;
                    precise real t4a = 1.0lf - v2a;
                    precise real t5a = t2a * t4a;
                    precise real t6a = v68a * t4a;
                    precise real t7a = t6a - t2a;
                    precise real t9a = t7a * v42a;
                    precise real t10a = v68a * t5a;
                    precise real t11a = 1.0lf - t5a;
                    precise real t12a = t10a * t11a;
                    precise real t13a = v68a * t11a;
                    precise real t14a = t13a - t10a;
                    precise real t15a = t9a * t14a;
                    precise real t16a = v68a * t12a;
                    precise real t17a = 1.0lf - t12a;
                    precise real t18a = t16a * t17a;
                    precise real t19a = v68a * t17a;
                    precise real t20a = t19a - t16a;
                    precise real t21a = t15a * t20a;
                    precise real t22a = v68a * t18a;
                    precise real t23a = 1.0lf - t18a;
                    precise real t24a = t22a * t23a;
                    precise real t25a = v68a * t23a;
                    precise real t26a = t25a - t22a;
                    precise real t27a = t21a * t26a;
                    precise real t28a = v68a * t24a;
                    precise real t29a = 1.0lf - t24a;
                    precise real t30a = t28a * t29a;
                    precise real t31a = v68a * t29a;
                    precise real t32a = t31a - t28a;
                    precise real t33a = t27a * t32a;
                    precise real t34a = v68a * t30a;
                    precise real t35a = 1.0lf - t30a;
                    precise real t36a = t34a * t35a;
                    precise real t37a = v68a * t35a;
                    precise real t38a = t37a - t34a;
                    precise real t39a = t33a * t38a;
                    precise real t40a = v68a * t36a;
                    precise real t41a = 1.0lf - t36a;
                    precise real t42a = t40a * t41a;
                    precise real t43a = v68a * t41a;
                    precise real t44a = t43a - t40a;
                    precise real t45a = t39a * t44a;
                    precise real t46a = v68a * t42a;
                    precise real t47a = 1.0lf - t42a;
                    precise real t48a = t46a * t47a;
                    precise real t49a = v68a * t47a;
                    precise real t50a = t49a - t46a;
                    precise real t51a = t45a * t50a;
                    precise real t52a = v68a * t48a;
                    precise real t53a = 1.0lf - t48a;
                    precise real t54a = t52a * t53a;
                    precise real t55a = v68a * t53a;
                    precise real t56a = t55a - t52a;
                    precise real t57a = t51a * t56a;
                    precise real t58a = v68a * t54a;
                    precise real t59a = 1.0lf - t54a;
                    precise real t60a = t58a * t59a;
                    precise real t61a = v68a * t59a;
                    precise real t62a = t61a - t58a;
                    precise real t63a = t57a * t62a;
                    precise real t64a = v68a * t60a;
                    precise real t65a = 1.0lf - t60a;
                    precise real t66a = t64a * t65a;
                    precise real t67a = v68a * t65a;
                    precise real t68a = t67a - t64a;
                    precise real t69a = t63a * t68a;
                    precise real t70a = v68a * t66a;
                    precise real t71a = 1.0lf - t66a;
                    precise real t72a = t70a * t71a;
                    precise real t73a = v68a * t71a;
                    precise real t74a = t73a - t70a;
                    precise real t75a = t69a * t74a;
                    precise real t76a = v68a * t72a;
                    precise real t77a = 1.0lf - t72a;
                    precise real t78a = t76a * t77a;
                    precise real t79a = v68a * t77a;
                    precise real t80a = t79a - t76a;
                    precise real t81a = t75a * t80a;
                    precise real t82a = abs(t78a);
                    precise real t84a = mix(v3a, t82a, t82a > v3a);
                    precise real t85a = BINADE(t81a);
                    precise real t87a = mix(2045.0lf, t85a, t85a < 2045.0lf);
                    precise real t89a = (-1023.0lf) + t87a;
                    precise real t91a = 2046.0lf - t87a;
                    precise real t92a = POW2(t91a);
                    precise real t93a = t81a * t92a;
                    precise real t95a = t89a + v43a;
                    precise real t97a = v90a * t93a;
                    precise real t98a = t97a * t97a;
                    precise real t99a = BINADE(t98a);
                    precise real t100a = mix(2045.0lf, t99a, t99a < 2045.0lf);
                    precise real t101a = 2046.0lf - t100a;
                    precise real t102a = POW2(t101a);
                    precise real t103a = t98a * t102a;
                    precise real t105a = (-1.0lf) + t103a;
                    precise real t107a = t105a * 0.1085lf;
                    precise real t109a = t107a + (-0.4006lf);
                    precise real t110a = t105a * t109a;
                    precise real t112a = t110a + 0.9852471805599453lf;
                    precise real t113a = t105a * t112a;
                    precise real t114a = (-1023.0lf) + t100a;
                    precise real t116a = 0.6931471805599453lf * t114a;
                    precise real t117a = t113a + t116a;
                    precise real t119a = 0.5lf * t117a;
                    precise real t120a = 0.6931471805599453lf * t95a;
                    precise real t121a = t119a + t120a;
                    precise real t122a = real(i1);
                    precise real t123a = 1.0lf + t122a;
                    precise real t125a = t123a + (-8.0lf);
                    precise real t127a = t121a + v46a;
                    precise real t128a = t121a * t125a;
                    precise real t130a = v47a + t128a;
                    precise real t131a = t121a * t121a;
                    precise real t133a = v48a + t131a;
                    precise bool t135a = t125a == c0000000000000000;
                    precise real t137a = mix(v49a, t121a, t135a);
                    v2a = t78a;
                    v42a = t93a;
                    v3a = t84a;
                    v43a = t95a;
                    v46a = t127a;
                    v47a = t130a;
                    v48a = t133a;
                    v49a = t137a;
                }
            } while (++i1 < 16 + int(hidden));
        }
        {
            precise real t2a = v90a * v42a;
            precise real t3a = t2a * t2a;
            precise bool t5a = t3a < 2.848094538889218e-306lf;
            precise real t8a = mix(1.0lf, 8.112963841460668e+31lf, t5a);
            precise real t9a = t3a * t8a;
            precise real t11a = 0.7071067811865476lf * t9a;
            precise real t12a = BINADE(t11a);
            precise real t14a = 0.25lf * t9a;
            precise real t16a = 2047.0lf - t12a;
            precise real t17a = POW2(t16a);
            precise real t18a = t14a * t17a;
            precise real t21a = mix(1022.0lf, 1128.0lf, t5a);
            precise real t22a = t12a - t21a;
            precise real t24a = (-1.0lf) + t18a;
            precise real t26a = 2.0lf + t24a;
            precise real t27a = t24a / t26a;
            precise real t28a = t27a * t27a;
            precise real t29a = t24a * t24a;
            precise real t31a = 0.5lf * t29a;
            precise real t32a = t28a * t28a;
            precise real t34a = 0.1461998992140998lf * t32a;
            precise real t36a = 0.18182898079840504lf + t34a;
            precise real t37a = t32a * t36a;
            precise real t39a = 0.2857142862677037lf + t37a;
            precise real t40a = t32a * t39a;
            precise real t42a = 0.666666666666667lf + t40a;
            precise real t44a = 0.15331430055741965lf * t32a;
            precise real t46a = 0.2222221100883431lf + t44a;
            precise real t47a = t32a * t46a;
            precise real t49a = 0.39999999999897684lf + t47a;
            precise real t50a = t28a * t49a;
            precise real t51a = t42a + t50a;
            precise real t52a = t28a * t51a;
            precise real t53a = t31a + t52a;
            precise real t54a = t27a * t53a;
            precise real t56a = (-4.2009150726810846e-11lf) * t22a;
            precise real t57a = t54a + t56a;
            precise real t59a = 0.6931471806019545lf * t22a;
            precise real t60a = t31a - t57a;
            precise real t61a = t24a - t60a;
            precise real t62a = t59a + t61a;
            precise bool t64a = t3a == c0000000000000000;
            precise real t67a = mix(c7FF8000000000001, cFFF0000000000000, t64a);
            precise bool t68a = c0000000000000000 < t3a;
            precise bool t70a = t3a < c7FF0000000000000;
            precise real t71a = mix(t3a, t62a, t70a);
            precise real t72a = mix(t67a, t71a, t68a);
            precise real t73a = 0.5lf * t72a;
            precise real t76a = 0.6931471805599453lf * v43a;
            precise real t77a = t73a + t76a;
            precise real t79a = t77a / 2000.0lf;
            precise real t80a = abs(t77a);
            precise bool t81a = t80a < c7FF0000000000000;
            precise bool t82a = !t81a;
            precise bool t85a = v69a < v3a;
            precise bool t86a = !t85a;
            precise bool t87a = t82a && t86a;
            precise bool t89a = v2a <= c7FF0000000000000;
            precise bool t90a = t87a && t89a;
            precise real t92a = mix(v57a, 1.0lf, t90a);
            precise real t94a = v46a * v46a;
            precise real t96a = t94a * 0.058823529411764705lf;
            precise real t98a = v48a - t96a;
            precise real t100a = v47a * v47a;
            precise real t102a = t100a * 0.0024509803921568627lf;
            precise real t103a = t98a - t102a;
            precise bool t104a = t77a == cFFF0000000000000;
            precise real t106a = v47a * 0.0392156862745098lf;
            precise real t107a = mix(t106a, t77a, t104a);
            precise real t108a = mix(t103a, c0000000000000000, c0000000000000000 > t103a);
            precise real t110a = t108a * 0.06666666666666667lf;
            precise real t111a = sqrt(t110a);
            precise real t112a = mix(t111a, c0000000000000000, t104a);
            precise bool t113a = t80a <= 1.0lf;
            precise real t115a = mix(c0000000000000000, 2.810907586541918lf, t113a);
            precise real t116a = v90a * v3a;
            precise real t117a = mix(1.0lf, t116a, t116a > 1.0lf);
            precise real t118a = 2.0lf * t112a;
            precise real t120a = 3.0lf + t118a;
            precise real t121a = t115a + t120a;
            precise bool t122a = t121a < t107a;
            precise real t124a = t77a * 0.1lf;
            precise real t126a = t77a - v49a;
            precise real t127a = mix(t126a, v49a, v49a < t126a);
            precise bool t128a = t124a < t127a;
            precise bool t129a = t122a && t128a;
            precise real t130a = BINADE(t117a);
            precise real t132a = mix(2045.0lf, t130a, t130a < 2045.0lf);
            precise real t134a = 2046.0lf - t132a;
            precise real t135a = POW2(t134a);
            precise real t136a = t117a * t135a;
            precise real t137a = (-1.0lf) + t136a;
            precise real t139a = 0.1085lf * t137a;
            precise real t141a = (-0.4006lf) + t139a;
            precise real t142a = t137a * t141a;
            precise real t144a = 0.9852471805599453lf + t142a;
            precise real t145a = t137a * t144a;
            precise real t147a = (-1023.0lf) + t132a;
            precise real t148a = 0.6931471805599453lf * t147a;
            precise real t149a = t145a + t148a;
            precise real t150a = 0.5lf * t77a;
            precise bool t151a = t149a < t150a;
            precise bool t152a = t129a && t151a;
            precise real t153a = -t120a;
            precise bool t154a = t107a < t153a;
            precise real t156a = mix(7.0lf, 1.0lf, t154a);
            precise real t157a = mix(t156a, 3.0lf, t152a);
            precise real t158a = abs(v2a);
            precise real t159a = mix(v3a, t158a, t158a > v3a);
            precise bool t161a = t158a < c0000000000000400;
            precise real t162a = mix(v2a, c0000000000000000, t161a);
            precise bool t163a = t162a <= c7FF0000000000000;
            precise bool t164a = !t163a;
            precise bool t165a = v69a < t159a;
            precise bool t167a = v56a == c0000000000000000;
            precise bool t168a = !t167a;
            precise bool t169a = t92a == c0000000000000000;
            precise bool t170a = !t169a;
            precise real t172a = mix(4.0lf, c0000000000000000, t163a);
            precise bool t173a = t164a || t165a;
            precise real t174a = mix(t172a, 4.0lf, t165a);
            precise bool t175a = t173a || t168a;
            precise real t177a = mix(9.0lf, t174a, t167a);
            precise bool t178a = t175a || t170a;
            precise real t179a = mix(c0000000000000000, t177a, t169a);
            precise real t180a = mix(1.0lf, c0000000000000000, t178a);
            v53a = t79a;
            v50a = t107a;
            v51a = t112a;
            v52a = t157a;
            v54a = v8a;
            v55a = v9a;
            v3a = t159a;
            v2a = t162a;
            v5a = t179a;
            v59a = t180a;
        }
        store(2, orbit_a, v2a);
        store(3, orbit_a, v3a);
        store(4, orbit_a, v5a);
        store(10, orbit_a, v50a);
        store(11, orbit_a, v51a);
        store(12, orbit_a, v52a);
        store(13, orbit_a, v53a);
        store(14, orbit_a, v54a);
        store(15, orbit_a, v55a);
        send(place_a, orbit_a, v59a);
    }
    sign_off();
}
