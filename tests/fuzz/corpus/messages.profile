{
"format": "georank-profile",
"format_version": 3,
"ranks": 4,
"program": "tempted",
"mpi": "mpich",
"complete": true,
"obstacle": "",
"misfit": 0.0,
"seconds": {"run":0.023747587,"mpi_mean":0.0199236845,"mpi_least":0.019689513,"mpi_most":0.020106631},
"algorithms": {"like":"mpich-4","sees_nodes":false,"unsure":[]},
"hints": {"dims_create":false,"open_mpi":false,"numbers":[[2477841273673089566,1]]},
"grid": {"extents":[4],"order":"column","periodic":[true],"stencil":[{"offset":[1],"weight":300.0,"messages":3.0}]},
"sets": [
"0..3"],
"collectives": [
["MPI_Iallreduce",0,-1,12,768,"in-place"]],
"light_flows": [],
"flows": [],
"work_seconds": [
0.000552,
0.000487,
2e-04,
0.000174],
"peak_memory_bytes": [
22491136,
21983232,
22016000,
21942272],
"written_bytes": [
0,
0,
0,
0],
"light_messages": [],
"messages": []
}
