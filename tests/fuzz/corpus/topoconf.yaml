%YAML 1.1
---
- topology: t
  flat: {}
  ring: {rings: [{ring: r, nodes: ~}]}
  torus3d:
    toruses:
    - name: p
      dims: {x: 2, y: 2, z: 1}
      regions:
      - {anchor: {x: 1, y: 0, z: 0}, dims: {x: 1, y: 2, z: 1}, nodes: "n[1-2]"}
...
