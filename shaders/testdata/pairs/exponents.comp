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
            precise real t2a = BINADE(v0a);
            precise real t3a = POW2(t2a);
            precise real t4a = table[int(v1a)];
            v2a = t2a;
            v3a = t3a;
            v4a = t4a;
        }
        store(2, orbit_a, v2a);
        store(3, orbit_a, v3a);
        store(4, orbit_a, v4a);
    }
    sign_off();
}
