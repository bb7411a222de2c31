#pragma once

namespace georank {

/// Ties one vertex to a site as if by an edge. This is how rank 0's claim on slot 0 enters the
/// search: the weight is what each hop will cost when that one rank is exchanged onto its slot.
struct Anchor {
  int vertex = 0;
  int site = 0;
  double weight = 0;
};

}  // namespace georank
