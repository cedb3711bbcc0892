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
