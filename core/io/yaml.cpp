#include "core/io/yaml.hpp"

#include <yaml.h>

#include <algorithm>

#include "core/io/shared_library.hpp"

namespace georank {
namespace {

class Parser {
 public:
  explicit Parser(const TextFile& file) : file_(file) {
    GEORANK_FIND(library_, yaml_parser_initialize)(&parser_);
    GEORANK_FIND(library_, yaml_parser_set_input_string)
    (&parser_, reinterpret_cast<const unsigned char*>(file.text.data()), file.text.size());
  }
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;
  ~Parser() {
    delete_event_(&event_);
    delete_parser_(&parser_);
  }

  Yaml document() {
    while (next() == YAML_STREAM_START_EVENT || event_.type == YAML_DOCUMENT_START_EVENT) {
    }
    return value(0);
  }

 private:
  yaml_event_type_t next() {
    delete_event_(&event_);
    if (parse_(&parser_, &event_) == 0) {
      file_.reject_line(static_cast<int>(parser_.problem_mark.line) + 1, "is not valid YAML: ",
                        parser_.problem != nullptr ? parser_.problem : "out of memory");
    }
    return event_.type;
  }

  /// Whether the current scalar is marked as text, by its tag or else by quotes.
  [[nodiscard]] bool has_quoted_text() const {
    const auto* const tag = reinterpret_cast<const char*>(event_.data.scalar.tag);
    if (tag != nullptr) return std::string_view(tag) != YAML_NULL_TAG;
    return event_.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
  }

  /// Reads the value that the current event begins.
  Yaml value(int depth) {
    constexpr int kMostDepth = 32;
    Yaml node{static_cast<int>(event_.start_mark.line) + 1, {}, {}, {}};
    if (depth > kMostDepth) {
      file_.reject_line(node.line, "is nested past the limit of ", kMostDepth, " levels");
    }
    if (event_.type == YAML_ALIAS_EVENT) file_.reject_line(node.line, "aliases are not supported");
    if (event_.type == YAML_SCALAR_EVENT) {
      node.scalar.assign(reinterpret_cast<const char*>(event_.data.scalar.value),
                         event_.data.scalar.length);
      const bool is_null = node.scalar == "~" || lowercase(node.scalar) == "null";
      if (is_null && !has_quoted_text()) node.scalar.clear();
    } else if (event_.type == YAML_SEQUENCE_START_EVENT) {
      while (next() != YAML_SEQUENCE_END_EVENT) node.children.push_back(value(depth + 1));
    } else if (event_.type == YAML_MAPPING_START_EVENT) {
      while (next() != YAML_MAPPING_END_EVENT) {
        const std::string key = lowercase(value(depth + 1).scalar);
        next();
        node.children.push_back(value(depth + 1));
        node.children.back().key = key;
      }
    }
    return node;
  }

  const TextFile& file_;
  SharedLibrary library_{"libyaml-0.so.2", GEORANK_LIBYAML};
  decltype(&yaml_parser_parse) parse_ = GEORANK_FIND(library_, yaml_parser_parse);
  decltype(&yaml_event_delete) delete_event_ = GEORANK_FIND(library_, yaml_event_delete);
  decltype(&yaml_parser_delete) delete_parser_ = GEORANK_FIND(library_, yaml_parser_delete);
  yaml_parser_t parser_{};
  yaml_event_t event_{};
};

}  // namespace

Yaml Yaml::parse(const TextFile& file) {
  try {
    return Parser(file).document();
  } catch (const InputError&) {
    // libyaml takes only Unicode, but a comment or a name may be in an older code page.
    TextFile escaped{file.name, ""};
    for (const char c : file.text) {
      const auto byte = static_cast<unsigned char>(c);
      escaped.text += byte < 0x80 ? concat(c) : concat('_', static_cast<int>(byte));
    }
    return Parser(escaped).document();
  }
}

const Yaml& Yaml::operator[](std::string_view name) const {
  static const Yaml kMissing;
  const auto found = std::ranges::find(children, name, &Yaml::key);
  return found != children.end() ? *found : kMissing;
}

std::string Yaml::as_list() const {
  std::string list = scalar;
  for (const Yaml& child : children) list += (list.empty() ? "" : ",") + child.scalar;
  return list;
}

}  // namespace georank
