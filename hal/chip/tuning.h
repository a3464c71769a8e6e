#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace dotlight::hal {

/// A field of a chip's configuration registers, by the names that users give it and its values. One
/// table of these per family serves the configuration file, the API and the driver.
struct TuningField {
  enum class Each : std::uint8_t { kChip, kColorGroup, kLed };

  std::string_view name;
  std::span<const std::string_view> choices;  ///< By code. A code that is not offered is empty.
  std::size_t address = 0;
  std::size_t bit = 0;
  std::uint8_t initial = 0;
  /// What has a value of its own. The values lie side by side, from the low bits up.
  Each each = Each::kChip;

  /// Counted from bit 0 of register 0.
  [[nodiscard]] constexpr std::size_t Position(std::size_t place) const {
    return 8 * address + bit + place * static_cast<std::size_t>(std::bit_width(choices.size() - 1));
  }
};

inline constexpr auto kFalseTrue = std::to_array<std::string_view>({"false", "true"});
inline constexpr auto kScales = std::to_array<std::string_view>({"linear", "exponential"});

/// The code of each field that a part has.
class Tuning {
 public:
  /// One for the chip, one per colour group, or one per dot.
  using Codes = std::array<std::uint8_t, 12>;

  Tuning() = default;
  explicit Tuning(std::span<const TuningField> fields) : fields_(fields) {
    for (const TuningField& field : fields) (*this)[field].fill(field.initial);
  }

  [[nodiscard]] std::span<const TuningField> fields() const { return fields_; }

  /// `field` is one of `fields()`.
  Codes& operator[](const TuningField& field) { return codes_[Index(field)]; }
  const Codes& operator[](const TuningField& field) const { return codes_[Index(field)]; }

  /// The name of a field's value; empty if the part lacks the field.
  [[nodiscard]] std::string_view Value(std::string_view name, std::size_t place = 0) const {
    for (const TuningField& field : fields_) {
      if (field.name == name) return field.choices[(*this)[field][place]];
    }
    return {};
  }

  bool operator==(const Tuning& other) const {
    return fields_.data() == other.fields_.data() && codes_ == other.codes_;
  }

 private:
  [[nodiscard]] std::size_t Index(const TuningField& field) const {
    return static_cast<std::size_t>(&field - fields_.data());
  }

  std::span<const TuningField> fields_;
  std::array<Codes, 12> codes_{};
};

}  // namespace dotlight::hal
