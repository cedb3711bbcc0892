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
        precise real v5a;
        precise real v6a;
        precise real v7a;
        precise real v8a;
        precise real v9a;
        precise real v10a;
        precise real v11a;
        {
            precise real t2a = v0a + v1a;
            precise real t3a = v0a - v1a;
            precise real t4a = v0a * v1a;
            precise real t5a = v0a / v1a;
            precise real t6a = mix(v1a, v0a, v0a > v1a);
            precise real t7a = mix(v1a, v0a, v0a < v1a);
            precise real t8a = -v0a;
            precise real t9a = abs(v0a);
            precise real t10a = sqrt(t9a);
            precise real t11a = floor(v0a);
            v2a = t2a;
            v3a = t3a;
            v4a = t4a;
            v5a = t5a;
            v6a = t6a;
            v7a = t7a;
            v8a = t8a;
            v9a = t9a;
            v10a = t10a;
            v11a = t11a;
        }
        store(2, orbit_a, v2a);
        store(3, orbit_a, v3a);
        store(4, orbit_a, v4a);
        store(5, orbit_a, v5a);
        store(6, orbit_a, v6a);
        store(7, orbit_a, v7a);
        store(8, orbit_a, v8a);
        store(9, orbit_a, v9a);
        store(10, orbit_a, v10a);
        store(11, orbit_a, v11a);
    }
    sign_off();
}
