#pragma once

#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

#include "core/machine/networks/network.hpp"

/// Readers of single values. They throw InputError, which says what was expected.
namespace georank::values {

/// Puts the home folder in place of a leading ~, ~USER or $HOME. A shell leaves those alone inside
/// quotes and after a flag's equals sign, and module files never expand them.
std::string path(std::string_view text);

/// The place of `text` among `choices`, in any letter case.
int choice(std::string_view text, std::initializer_list<std::string_view> choices);

std::optional<bool> to_switch(std::string_view text);
bool on_or_off(std::string_view text);
std::vector<bool> switches(std::string_view text);

int integer(std::string_view text, int least, int most);
double positive_number(std::string_view text, double most);
/// From 0 to 100, with or without a percent sign.
double percentage(std::string_view text);

/// 8x4x2, 8X4X2 or 8,4,2, with each size `least` or more, and a product of at most `most`.
std::vector<int> extents(std::string_view text, int most, int least = 1);

NetworkSpec network(std::string_view text);
Bandwidths bandwidths(std::string_view text);

}  // namespace georank::values
