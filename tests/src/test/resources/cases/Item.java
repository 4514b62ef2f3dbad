package cases;

/** A value that the cases pass about. It is final and keeps nothing. */
record Item(String name, int weight) {}
