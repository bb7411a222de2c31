#include "core/machine/visible_gpus.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "tests/core/support.hpp"

namespace georank::test {
namespace {

TEST(VisibleGpus, ComeFromVariablesOrElseFromDeviceFiles) {
  const auto root = std::filesystem::temp_directory_path() / concat("georank-gpus-", getpid());
  const auto make = [&](const std::string& name, const char* text = "") {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  const auto with = [&](const char* name, const char* value) {
    setenv(name, value, 1);
    const int count = count_visible_gpus(root);
    unsetenv(name);
    return count;
  };
  for (const char* name : {"CUDA_VISIBLE_DEVICES", "HIP_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES",
                           "GPU_DEVICE_ORDINAL", "ZE_AFFINITY_MASK", "ONEAPI_DEVICE_SELECTOR"}) {
    unsetenv(name);
  }
  EXPECT_EQ(count_visible_gpus(root), 0);
  for (const char* name : {"nvidia0", "nvidia1", "nvidiactl", "nvidia-uvm"}) {
    make(concat("dev/", name));
  }
  EXPECT_EQ(count_visible_gpus(root), 2);
  // The last of these is a management controller's display.
  for (int minor = 128; minor < 132; ++minor) {
    make(concat("dev/dri/renderD", minor));
    make(concat("sys/class/drm/renderD", minor, "/device/vendor"),
         minor < 131 ? "0x1002\n" : "0x1a03\n");
  }
  EXPECT_EQ(count_visible_gpus(root), 3);
  EXPECT_EQ(with("CUDA_VISIBLE_DEVICES", "GPU-1f,GPU-2e"), 2);
  EXPECT_EQ(with("CUDA_VISIBLE_DEVICES", "0,-1,2"), 1);
  EXPECT_EQ(with("CUDA_VISIBLE_DEVICES", ""), 0);
  EXPECT_EQ(with("ZE_AFFINITY_MASK", "0.0,0.1,1.0,1.1"), 4);
  setenv("ZE_AFFINITY_MASK", "0,1,2,3", 1);
  EXPECT_EQ(with("CUDA_VISIBLE_DEVICES", "2"), 1);
  EXPECT_EQ(with("CUDA_VISIBLE_DEVICES", ""), 4);
  unsetenv("ZE_AFFINITY_MASK");
  EXPECT_EQ(with("ONEAPI_DEVICE_SELECTOR", "level_zero:0,1"), 2);
  EXPECT_EQ(with("ONEAPI_DEVICE_SELECTOR", "level_zero:gpu"), 3);
  std::filesystem::remove_all(root);
}

}  // namespace
}  // namespace georank::test
