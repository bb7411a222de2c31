#pragma once

#include <string>

#include "core/io/text_file.hpp"
#include "core/learn/profile.hpp"

namespace georank {

Profile read_profile(const TextFile& file);
std::string format_profile(const Profile& profile);

}  // namespace georank
