- topology: fabric
  cluster_default: true
  tree:
    switches:
      - switch: top
        children: a
      - switch: a
        nodes: n[1-2]
- topology: cube
  torus3d:
    toruses:
      - name: t
        dims: {x: 2, y: 2, z: 1}
        nodes: n[1-4]
