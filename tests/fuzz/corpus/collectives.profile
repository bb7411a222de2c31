{
"format": "georank-profile",
"format_version": 2,
"ranks": 16,
"program": "collectives",
"mpi": "openmpi",
"complete": true,
"obstacle": "",
"misfit": 0.0,
"hints": {"dims_create":false,"open_mpi":true,"numbers":[[6789265322930159715,4],[2477841273673089566,4]]},
"grid": {"extents":[4,4],"order":"column","periodic":[false,false],"stencil":[{"offset":[0,1],"weight":24000.0},{"offset":[1,0],"weight":24000.0}]},
"sets": [
"0..15",
"0..12/4",
"1..13/4",
"2..14/4",
"3..15/4"],
"collectives": [
["MPI_Bcast",0,0,16,12800],
["MPI_Bcast",0,1,16,12800],
["MPI_Bcast",0,2,16,12800],
["MPI_Alltoall",1,-1,12,960000],
["MPI_Alltoall",2,-1,12,960000],
["MPI_Alltoall",3,-1,12,960000],
["MPI_Alltoall",4,-1,12,960000]],
"light_flows": [],
"flows": []
}
