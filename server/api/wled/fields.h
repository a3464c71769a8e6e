#pragma once

#include <google/protobuf/struct.pb.h>

#include <cstdint>
#include <optional>
#include <vector>

namespace dotlight::api::wled {

/// Reads the values of a JSON object as WLED does. Each method returns nothing if its key is
/// missing or null, and throws `std::invalid_argument` for a value that makes no sense.
class Fields {
 public:
  /// `object` must outlive this reader.
  explicit Fields(const google::protobuf::Struct& object) : object_(&object) {}

  [[nodiscard]] bool Has(const char* key) const { return Find(key) != nullptr; }

  /// Reads true or false, or "t" for the opposite of `present`.
  [[nodiscard]] std::optional<bool> Flag(const char* key, bool present = false) const;

  /// Reads a number, and limits it to the range from 0 to `max`. It may also be a step from
  /// `present` such as "~", "~-" or "~10", or "r" for a random one.
  [[nodiscard]] std::optional<int> Level(const char* key, int present, int max = 255) const;

  /// Reads one of `ids`, or a step among them as for `Level`. Any other number up to `highest`
  /// means none, because a client may have stored the number of something that is gone.
  [[nodiscard]] std::optional<int> Choice(const char* key, int present, const std::vector<int>& ids,
                                          int highest) const;

  /// Reads the first of a list of colours, as 0xRRGGBB. White is added to the other three.
  [[nodiscard]] std::optional<std::uint32_t> Color(const char* key) const;

  /// Returns what `seg` has for segment 0.
  [[nodiscard]] Fields FirstSegment() const;

 private:
  [[nodiscard]] const google::protobuf::Value* Find(const char* key) const;

  const google::protobuf::Struct* object_;
};

}  // namespace dotlight::api::wled
