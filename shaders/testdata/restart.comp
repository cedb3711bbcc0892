#version 430 core
// restart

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
    uint dispatches; // that have signed off, by which the host notices a reset
    uint steps_low, steps_high; // that the router has counted
    List lists[];
};

layout(location = 0) uniform int capacity; // of a column, and of a list's members
layout(location = 1) uniform int source;   // the list to run over
layout(location = 2) uniform int first;    // the place in it of this dispatch's first orbit

// Drivers fold 0*x and tests against infinity whatever `precise` says, so such
// constants are made from this, which is 0.
layout(location = 3) uniform uint hidden;

// This is 1 if the host knows that the dispatch has a group, and else 0.
layout(location = 7) uniform int signs;

int first_place() { return first + int(gl_WorkGroupID.x) * GROUP + int(gl_LocalInvocationID.x); }

int member(int place) { return imageLoad(members, source * capacity + place).x; }

real load(int column, int orbit) { return FROM_TEXEL(imageLoad(column_texels, column * capacity + orbit)); }

void store(int column, int orbit, real value) { columns[column * capacity + orbit] = value; }

void send(int place, int orbit, real route) { imageStore(tags, place, ivec4(orbit << ROUTE_BITS | int(route))); }

void sign_off() {
    if (gl_GlobalInvocationID.x == 0u) dispatches += uint(signs);
}

void main() {
    int count = int(lists[source].count);
    int place_a = first_place() + 0;
    if (place_a < count) {
        int orbit_a = member(min(place_a, count - 1));
        precise real c0000000000000000 = BITS(0x0u, 0x0u); // 0
        precise real c7FF0000000000000 = BITS(0x7FF00000u, 0x0u); // +Inf
        precise real v2a = load(2, orbit_a);
        precise real v43a = load(10, orbit_a);
        precise real v44a = load(11, orbit_a);
        precise real v45a;
        precise real v54a;
        precise real v55a;
        precise real v56a;
        precise real v57a;
        precise real v60a;
        precise real v61a;
        precise real v62a;
        precise real v63a;
        {
            precise real t2a = 1.0lf / v43a;
            precise real t4a = t2a * v44a;
            precise real t5a = t4a * t4a;
            precise real t6a = sqrt(t5a);
            precise real t8a = (-0.9999999999999998lf) * v43a;
            precise bool t10a = c0000000000000000 < t6a;
            precise real t11a = abs(t6a);
            precise bool t13a = t11a < c7FF0000000000000;
            precise bool t14a = t10a && t13a;
            precise real t15a = 1.0lf / t6a;
            precise real t16a = v44a * t15a;
            precise real t17a = mix(t8a, t16a, t14a);
            v45a = c0000000000000000;
            v44a = t17a;
            v60a = c0000000000000000;
            v61a = c0000000000000000;
            v62a = c0000000000000000;
            v63a = c0000000000000000;
            v54a = v2a;
            v55a = v2a;
            v56a = c0000000000000000;
            v57a = c0000000000000000;
        }
        store(11, orbit_a, v44a);
        store(12, orbit_a, v45a);
        store(13, orbit_a, v54a);
        store(14, orbit_a, v55a);
        store(15, orbit_a, v56a);
        store(16, orbit_a, v57a);
        store(19, orbit_a, v60a);
        store(20, orbit_a, v61a);
        store(21, orbit_a, v62a);
        store(22, orbit_a, v63a);
    }
    sign_off();
}
