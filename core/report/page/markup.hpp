#pragma once

#include <string>
#include <string_view>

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

/// A drawing that shrinks to fit its column.
inline std::string figure(std::string_view caption, double width, double height,
                          std::string_view shapes) {
  const std::string size =
      concat("role=img aria-label=\"", escaped(caption), "\" width=", units(width),
             " viewBox=\"0 0 ", units(width), ' ', units(height), '"');
  return element("figure", element("figcaption", escaped(caption)) + element("svg", shapes, size));
}

}  // namespace georank::page
