#pragma once

#include <string>

#include "core/io/text_file.hpp"
#include "core/learn/profile.hpp"

namespace georank {

Profile read_profile(const TextFile& file);
/// Whether the file begins as a profile of a later version does.
bool is_newer_profile(const TextFile& file);
std::string format_profile(const Profile& profile);

}  // namespace georank
