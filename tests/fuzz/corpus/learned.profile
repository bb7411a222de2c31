{
"format": "georank-profile",
"format_version": 1,
"ranks": 16,
"grid": {"extents":[4,4],"order":"column","periodic":[false,false],"stencil":[{"offset":[0,1],"weight":48000.0},{"offset":[1,0],"weight":48000.0}]},
"flows": []
}
