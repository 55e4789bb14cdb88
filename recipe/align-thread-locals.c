// For macOS, zig aligns the section of initialised thread-local data only for its own variables.
// The zeroed ones that follow, among them METIS's, then lose their 16 bytes of alignment in each
// thread's copy, and aligned vector loads fault. This variable aligns the start of both.
__attribute__((used, aligned(16))) static _Thread_local char alignment = 1;
