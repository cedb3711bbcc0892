void main() {
    int count = int(lists[source].count);
    int place_a = first_place() + 0;
    if (place_a < count) {
        int orbit_a = member(min(place_a, count - 1));
        precise real c0000000000000000 = BITS(0x0u, 0x0u); // 0
        precise real c7FF0000000000000 = BITS(0x7FF00000u, 0x0u); // +Inf
        precise real v0a = load(0, orbit_a);
        precise real v1a;
        precise real v2a;
        precise real v3a;
        {
            precise real t4a = v0a * c0000000000000000;
            precise bool t5a = v0a < c7FF0000000000000;
            precise real t6a = mix(c0000000000000000, 1.0lf, t5a);
            precise real t7a = 1.0lf + v0a;
            precise real t8a = 1.0lf - v0a;
            precise real t9a = t7a * t8a;
            precise real t10a = t9a - 1.0lf;
            v1a = t4a;
            v2a = t6a;
            v3a = t10a;
        }
        store(1, orbit_a, v1a);
        store(2, orbit_a, v2a);
        store(3, orbit_a, v3a);
    }
    sign_off();
}
