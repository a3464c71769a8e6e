#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace dotlight::hal {

/// A field of a chip's configuration registers, with the names that users write for the field and
/// its values. Each family has one table of fields, which serves the configuration file, the API
/// and the driver.
struct TuningField {
  enum class Scope : std::uint8_t { kChip, kColorGroup, kLed };

  std::string_view name;
  /// The name of each value, indexed by its code. A code that users cannot choose has an empty
  /// name.
  std::span<const std::string_view> choices;
  std::size_t address = 0;
  std::size_t bit = 0;
  std::uint8_t initial = 0;
  /// Whether there is one value for the chip, for each colour group, or for each LED. The values
  /// are packed side by side, from the low bits up.
  Scope scope = Scope::kChip;

  /// Returns the bit position of the value with this index, counted from bit 0 of register 0.
  [[nodiscard]] constexpr std::size_t Position(std::size_t index) const {
    return 8 * address + bit + index * static_cast<std::size_t>(std::bit_width(choices.size() - 1));
  }
};

inline constexpr auto kFalseTrue = std::to_array<std::string_view>({"false", "true"});
inline constexpr auto kScales = std::to_array<std::string_view>({"linear", "exponential"});

/// The chosen codes of all the tuning fields that a part has.
class Tuning {
 public:
  /// The codes of one field: one for the chip, one per colour group, or one per dot. Only the
  /// LP581x has fields per dot, and it has at most 12 dots.
  using Codes = std::array<std::uint8_t, 12>;

  Tuning() = default;
  explicit Tuning(std::span<const TuningField> fields) : fields_(fields) {
    for (const TuningField& field : fields) (*this)[field].fill(field.initial);
  }

  [[nodiscard]] std::span<const TuningField> fields() const { return fields_; }

  /// Returns the codes of `field`, which must be an element of `fields()`.
  Codes& operator[](const TuningField& field) { return codes_[Index(field)]; }
  const Codes& operator[](const TuningField& field) const { return codes_[Index(field)]; }

  /// Returns the name of a field's value, or an empty string if the part lacks the field.
  [[nodiscard]] std::string_view Value(std::string_view name, std::size_t index = 0) const {
    for (const TuningField& field : fields_) {
      if (field.name == name) return field.choices[(*this)[field][index]];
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
