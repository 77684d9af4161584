global using PageRankMpi.Runtime;
// One rank's part of a distributed vector.
global using Vector = PageRankMpi.Runtime.NativeArray<double>;
