#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/base/text.hpp"

/// Pieces of HTML and SVG. Every name from a run goes through `escaped`.
namespace georank::page {

inline std::string escaped(std::string_view text, std::size_t most = 1000) {
  std::string result;
  for (const char c : clipped(text, most)) {
    const bool is_special = std::string_view("<>&\"'").find(c) != std::string_view::npos;
    result += is_special ? concat("&#", int{c}, ';') : std::string(1, c);
  }
  return result;
}

inline std::string element(std::string_view name, std::string_view content,
                           std::string_view attributes = "") {
  return concat('<', name, attributes.empty() ? "" : " ", attributes, '>', content, "</", name,
                '>');
}

/// A length in a drawing, without needless digits.
inline std::string units(double value) {
  return exact(static_cast<double>(static_cast<std::int64_t>(value * 10)) / 10);
}

struct Box {
  double x;
  double y;
  double width;
  double height;
};

/// `hint` shows when the pointer rests on it.
inline std::string rectangle(const Box& box, std::string_view colour, std::string_view hint = "") {
  return element("rect", hint.empty() ? "" : element("title", escaped(hint, 80)),
                 concat("x=", units(box.x), " y=", units(box.y), " width=", units(box.width),
                        " height=", units(box.height), " fill=\"", colour, '"'));
}

inline std::string label(double x, double y, std::string_view text,
                         std::string_view anchor = "start") {
  return element("text", escaped(text, 60),
                 concat("x=", units(x), " y=", units(y), " text-anchor=", anchor));
}

/// The title of an axis that runs upwards, around this middle.
inline std::string upright_label(double x, double y, std::string_view text) {
  return element("g", label(0, 0, text, "middle"),
                 concat("transform=\"translate(", units(x), ' ', units(y), ") rotate(-90)\""));
}

/// Each colour's meaning, and the colour.
using Legend = std::vector<std::pair<std::string, std::string>>;

/// In one row along the top of a drawing.
inline std::string draw_legend(double x, const Legend& legend) {
  std::string shapes;
  for (const auto& [meaning, colour] : legend) {
    shapes += rectangle({x, 4, 10, 10}, colour) + label(x + 14, 13, meaning);
    x += 34 + 6 * static_cast<double>(meaning.size());
  }
  return shapes;
}

/// A drawing that shrinks to fit its column.
inline std::string figure(std::string_view caption, double width, double height,
                          std::string_view shapes) {
  const std::string size =
      concat("role=img aria-label=\"", escaped(caption), "\" width=", units(width),
             " viewBox=\"0 0 ", units(width), ' ', units(height), '"');
  return element("figure", element("figcaption", escaped(caption)) + element("svg", shapes, size));
}

}  // namespace georank::page
