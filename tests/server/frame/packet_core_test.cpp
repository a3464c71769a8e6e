#include "server/frame/packet_core.h"

#include <gtest/gtest.h>

#include <sstream>

namespace dotlight::frame {
namespace {

/// Gives the counts of cores 0 and 3, as on a host whose other cores are offline.
std::optional<int> Update(PacketCore& core, const std::string& first, const std::string& fourth) {
  const std::string between = " 0 0 0 0 0 0 0 0 0 0 0 ";
  std::istringstream counts(first + between + "00000000 0 0\n" + fourth + between + "00000003\n");
  return core.Update(counts);
}

TEST(PacketCore, IsTheOneWhoseCountHasGrownMost) {
  PacketCore core;
  EXPECT_EQ(Update(core, "fffffff0", "00000009"), std::nullopt);
  EXPECT_EQ(Update(core, "fffffff1", "0000000b"), 3);
  EXPECT_EQ(Update(core, "fffffff1", "0000000b"), std::nullopt);
  EXPECT_EQ(Update(core, "00000001", "0000001a"), 0);
}

TEST(PacketCore, IsUnknownIfTheKernelDoesNotNameTheCores) {
  PacketCore core;
  for (const char* text : {"1 0 0 0 0 0 0 0 0 0 0\n", "9 0 0 0 0 0 0 0 0 0 0\n", ""}) {
    std::istringstream counts(text);
    EXPECT_EQ(core.Update(counts), std::nullopt);
  }
}

}  // namespace
}  // namespace dotlight::frame
