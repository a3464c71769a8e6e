#include "server/files/transfers.h"

#include <gmock/gmock.h>

#include "hal/sim/manual_clock.h"
#include "tests/support/temp_folder.h"

namespace dotlight::files {
namespace {

using testing::HasSubstr;

class UploadsTest : public testing::Test {
 protected:
  /// Sends a piece of a file of four bytes. Returns the refusal, or an empty text.
  std::string Send(std::uint64_t offset, const std::string& data) {
    request_.set_name("a");
    request_.set_size(4);
    request_.set_offset(offset);
    request_.set_data(data);
    return test::ThrownMessage([&] {
      const auto commit = [](const std::string& /*name*/, DurableFile& file) { file.Commit(); };
      request_.set_upload_id(uploads_.AddPiece(request_, temp_.path, 4, commit).upload_id());
    });
  }

  test::TempFolder temp_;
  hal::sim::ManualClock clock_;
  EventLoop loop_;
  Uploads uploads_{loop_, clock_};
  v1::UploadMediaRequest request_;
};

TEST_F(UploadsTest, AFileAppearsOnlyWhenItIsWholeAndARepeatedPieceDoesNoHarm) {
  EXPECT_EQ(Send(0, "ab"), "");
  EXPECT_FALSE(exists(temp_.path / "a"));
  EXPECT_THAT(Send(0, "ab"), HasSubstr("offset must be 2"));
  EXPECT_EQ(Send(2, "cd"), "");
  EXPECT_EQ(temp_.Read("a"), "abcd");
}

TEST_F(UploadsTest, TooManyBytesCancelTheUpload) {
  EXPECT_EQ(Send(0, "ab"), "");
  EXPECT_THAT(Send(2, "cde"), HasSubstr("come to 5 bytes"));
  EXPECT_TRUE(is_empty(temp_.path));
}

TEST_F(UploadsTest, AnIdleUploadIsDropped) {
  EXPECT_EQ(Send(0, "ab"), "");
  clock_.SleepFor(std::chrono::seconds(40));
  EXPECT_EQ(uploads_.DropIdle(), std::chrono::seconds(20));
  clock_.SleepFor(std::chrono::seconds(20));
  EXPECT_EQ(uploads_.DropIdle(), kNever);
  EXPECT_TRUE(is_empty(temp_.path));
  EXPECT_THAT(Send(2, "cd"), HasSubstr("silent for too long"));
}

}  // namespace
}  // namespace dotlight::files
