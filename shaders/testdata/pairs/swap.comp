void main() {
    int count = int(lists[source].count);
    int place_a = first_place() + 0;
    if (place_a < count) {
        int orbit_a = member(min(place_a, count - 1));
        precise real v0a = load(0, orbit_a);
        precise real v1a = load(1, orbit_a);
        precise real v2a;
        {
            precise real t0a = v0a;
            precise real t1a = v1a;
            v0a = t1a;
            v1a = t0a;
        }
        store(0, orbit_a, v0a);
        store(1, orbit_a, v1a);
    }
    sign_off();
}
