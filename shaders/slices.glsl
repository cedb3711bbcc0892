// The slicer cuts a list whose size only the device knows. From the place `first` on, it writes
// the arguments of a dispatch over each args[1] orbits, into the lists from args[0] on.
void main() {
    int own = int(gl_LocalInvocationIndex);
    int left = int(lists[source].count) - first, slices = (max(left, 0) + args[1] - 1) / args[1];
    int orbits = own < slices ? min(left - own * args[1], args[1]) : 0;
    lists[args[0] + own] = List(uint((orbits + GROUP - 1) / GROUP), 1u, 1u, uint(orbits));
    sign_off();
}
