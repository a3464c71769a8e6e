#include "server/light/playlist_position.h"

#include <gmock/gmock.h>

#include <set>

namespace dotlight::light {
namespace {

TEST(PlaylistPositionTest, AShuffledRoundPlaysEveryEntryOnceAndNoneTwiceInARow) {
  v1::Playlist playlist;
  playlist.set_shuffle(true);
  playlist.add_entries()->set_duration_s(1);
  for (int size = 2; size <= 6; ++size) {
    playlist.add_entries()->set_duration_s(size);
    std::set<std::vector<int>> orders;
    PlaylistPosition position{.entry = -1};
    for (int round = 0; round < 50; ++round) {
      std::vector<int> order;
      for (int turn = 0; turn < size; ++turn) {
        const int before = std::exchange(position, PositionAt(playlist, position.ends, 7)).entry;
        EXPECT_NE(position.entry, before);
        order.push_back(position.entry);
      }
      EXPECT_EQ(std::set(order.begin(), order.end()).size(), size);
      orders.insert(order);
    }
    EXPECT_GE(orders.size(), size > 2 ? 5 : 1);
  }
}

}  // namespace
}  // namespace dotlight::light
