void main() {
    int count = int(lists[source].count);
    int place_a = first_place() + 0;
    if (place_a < count) {
        int orbit_a = member(min(place_a, count - 1));
        precise real v0a = load(0, orbit_a);
        precise real v1a = load(1, orbit_a);
        precise real v2a;
        precise real v3a;
        precise real v4a;
        {
            precise bool t4a = v0a < v1a;
            precise bool t5a = v0a <= v1a;
            precise bool t6a = v0a == v1a;
            precise bool t7a = !t6a;
            precise bool t8a = t5a && t7a;
            precise bool t9a = t4a || t6a;
            precise real t10a = mix((-2.0lf), 1.0lf, t8a);
            precise real t11a = mix((-2.0lf), 1.0lf, t9a);
            precise real t12a = mix((-2.0lf), v0a, t7a);
            v2a = t10a;
            v3a = t11a;
            v4a = t12a;
        }
        store(2, orbit_a, v2a);
        store(3, orbit_a, v3a);
        store(4, orbit_a, v4a);
    }
    sign_off();
}
