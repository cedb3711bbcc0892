// This gives some pixels of a tile their inputs, from the orbit `first` on. It only copies numbers
// from the axes, which are bound in place of the table, so each has the bits that the host gave it.
void main() {
    int count = args[0], skipped = args[1], width = args[2];
    int xs = args[3], ys = args[4], x_column = args[5], y_column = args[6];
    int orbit = first_place(), pixel = skipped + orbit - first;
    if (orbit - first < count) {
        store(x_column, orbit, table[xs + pixel % width]);
        if (y_column >= 0) store(y_column, orbit, table[ys + pixel / width]);
    }
    sign_off();
}
