repo:
  namespace: georank
