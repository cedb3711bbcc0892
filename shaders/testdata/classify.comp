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

layout(location = 16) uniform int args[1];

void main() {
    int count = int(lists[source].count);
    int place_a = first_place() + 0;
    if (place_a < count) {
        int orbit_a = member(min(place_a, count - 1));
        precise real c7FF0000000000000 = BITS(0x7FF00000u, 0x0u); // +Inf
        precise real c0000000000000000 = BITS(0x0u, 0x0u); // 0
        precise real v0a = load(0, orbit_a);
        precise real v1a = load(1, orbit_a);
        precise real v2a = load(2, orbit_a);
        precise real v3a = load(3, orbit_a);
        precise real v5a = load(4, orbit_a);
        precise real v6a = load(5, orbit_a);
        precise real v7a = load(6, orbit_a);
        precise real v8a = load(7, orbit_a);
        precise real v9a = load(8, orbit_a);
        precise real v50a = load(17, orbit_a);
        precise real v51a = load(18, orbit_a);
        precise real v52a = load(19, orbit_a);
        precise real v53a = load(20, orbit_a);
        precise real v54a = load(21, orbit_a);
        precise real v55a = load(22, orbit_a);
        precise real v63a;
        precise real v64a;
        precise real v65a;
        precise real v66a;
        precise real v67a;
        precise real v68a;
        precise real v69a;
        precise real v74a;
        precise real v95a;
        precise real v97a;
        precise real v98a;
        precise real v99a;
        precise real v100a;
        precise real v101a;
        precise real v102a;
        precise real v103a;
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
            precise bool t2a = v9a <= 1e-08lf;
            precise bool t5a = v51a <= 1.5lf;
            precise bool t8a = v3a == c0000000000000000;
            precise real t10a = mix(1e-150lf, v3a, v3a > 1e-150lf);
            precise real t12a = mix(t10a, 1.0lf, t8a);
            precise real t13a = 1.0lf / t12a;
            precise real t15a = abs(v2a);
            precise real t16a = t13a * t15a;
            precise bool t17a = !t5a;
            precise bool t19a = v52a == 1.0lf;
            precise bool t20a = t17a || t19a;
            precise bool t21a = t2a && t20a;
            precise real t23a = mix(c0000000000000000, 64.0lf, t21a);
            precise bool t24a = c0000000000000000 < t23a;
            precise real t25a = mix(c0000000000000000, 1.0lf, t24a);
            precise real t26a = mix(c0000000000000000, 1.0lf, t2a);
            precise real t27a = mix(c0000000000000000, 1.0lf, t5a);
            v63a = v2a;
            v64a = c0000000000000000;
            v65a = t16a;
            v66a = t16a;
            v67a = c0000000000000000;
            v68a = t25a;
            v97a = v8a;
            v98a = t13a;
            v99a = v2a;
            v100a = t23a;
            v101a = t26a;
            v102a = t27a;
            v103a = v52a;
        }
        if (0 < 64 + int(hidden) && v68a > 0.5) {
            int i1 = 0;
            do {
                {
                    precise real t2a = v74a * v63a;
                    precise real t4a = 1.0lf - v63a;
                    precise real t5a = t2a * t4a;
                    precise bool t8a = v3a == c0000000000000000;
                    precise real t10a = mix(1e-150lf, v3a, v3a > 1e-150lf);
                    precise real t11a = mix(t10a, 1.0lf, t8a);
                    precise real t12a = abs(t5a);
                    precise real t13a = 1.0lf / t11a;
                    precise real t14a = t12a * t13a;
                    precise real t16a = mix(v65a, t14a, t14a < v65a);
                    precise real t18a = mix(v66a, t14a, t14a > v66a);
                    precise real t20a = 1.0lf + v67a;
                    precise real t22a = t20a / v97a;
                    precise real t24a = 6.755399441055744e+15lf + t22a;
                    precise real t25a = t24a - 6.755399441055744e+15lf;
                    precise real t26a = v97a * t25a;
                    precise bool t27a = t26a == t20a;
                    precise real t29a = t5a - v99a;
                    precise real t31a = v98a * t29a;
                    precise real t32a = abs(t31a);
                    precise bool t34a = t32a <= 0.0001lf;
                    precise bool t35a = !t34a;
                    precise bool t36a = t27a && t35a;
                    precise real t38a = mix(v64a, 1.0lf, t36a);
                    precise bool t40a = t20a < v100a;
                    precise real t41a = mix(c0000000000000000, 1.0lf, t40a);
                    v63a = t5a;
                    v65a = t16a;
                    v66a = t18a;
                    v64a = t38a;
                    v67a = t20a;
                    v68a = t41a;
                }
            } while (++i1 < 64 + int(hidden) && v68a > 0.5);
        }
        {
            precise real t2a = v6a + v67a;
            precise bool t5a = v64a == c0000000000000000;
            precise bool t8a = c0000000000000000 < v102a;
            precise bool t9a = t8a || t5a;
            precise bool t12a = c0000000000000000 < v101a;
            precise bool t13a = t12a && t9a;
            precise bool t16a = v65a < 1e-08lf;
            precise bool t19a = 0.0001lf < v66a;
            precise bool t20a = t16a && t19a;
            precise bool t23a = v103a == 3.0lf;
            precise real t26a = 0.01lf * v50a;
            precise real t28a = mix(10.0lf, t26a, t26a < 10.0lf);
            precise bool t30a = v51a <= t28a;
            precise bool t32a = v9a <= 0.0001lf;
            precise bool t33a = t32a && t30a;
            precise bool t36a = v54a == v8a;
            precise bool t37a = t33a && t36a;
            precise bool t39a = v9a <= v55a;
            precise bool t40a = t37a && t39a;
            precise bool t41a = t23a && t40a;
            precise bool t42a = t13a || t41a;
            precise bool t44a = v103a == 2.0lf;
            precise real t45a = v8a * v8a;
            precise real t46a = v9a * t45a;
            precise bool t48a = t46a <= 0.0002lf;
            precise bool t49a = t44a && t48a;
            precise bool t50a = t42a || t49a;
            precise real t53a = 0.0625lf * v5a;
            precise real t54a = floor(t53a);
            precise real t56a = 16.0lf * t54a;
            precise real t57a = v5a - t56a;
            precise bool t59a = t57a == 7.0lf;
            precise bool t61a = t57a == 1.0lf;
            precise real t62a = 2.0lf * v51a;
            precise real t63a = real(args[0]);
            precise real t65a = t63a * v7a;
            precise real t67a = t65a + (-3.0lf);
            precise real t68a = t67a - t62a;
            precise bool t69a = t68a <= v50a;
            precise real t71a = 0.5lf * t65a;
            precise real t72a = t62a + t71a;
            precise bool t73a = v50a <= t72a;
            precise bool t74a = t69a && t73a;
            precise bool t75a = t59a && t74a;
            precise bool t76a = t61a || t75a;
            precise bool t77a = t50a || t59a;
            precise real t78a = mix(v103a, 7.0lf, t77a);
            precise real t79a = 1.0lf + t56a;
            precise real t80a = mix(t78a, t79a, t76a);
            precise real t82a = mix(v53a, v7a, t76a);
            precise bool t83a = !t76a;
            precise bool t84a = t20a && t83a;
            precise bool t85a = t78a == 3.0lf;
            precise bool t86a = !t85a;
            precise bool t87a = t84a && t86a;
            precise bool t90a = v95a < v3a;
            precise bool t91a = t87a || t90a;
            precise real t92a = mix(t80a, c0000000000000000, t91a);
            precise real t93a = mix(1.0lf, 2.0lf, t76a);
            precise real t94a = mix(t93a, c0000000000000000, t91a);
            v6a = t2a;
            v7a = t82a;
            v5a = t92a;
            v69a = t94a;
        }
        store(4, orbit_a, v5a);
        store(5, orbit_a, v6a);
        store(6, orbit_a, v7a);
        send(place_a, orbit_a, v69a);
    }
    sign_off();
}
