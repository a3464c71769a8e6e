#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

/// What the RDM responder exchanges with the rest of the daemon.
namespace dotlight::inputs::rdm {

/// What is saved of the device.
struct Settings {
  std::uint32_t device_id = 0;  ///< The second part of the UID. It is 0 until one is chosen.
  std::optional<std::string>
      label;  ///< Printable ASCII. Without it, the label is the light's name.
  /// The address that a console has given the control fixture, or 0. It holds only for as long as
  /// the configuration has the channel `configured_address`.
  unsigned start_address = 0;
  unsigned configured_address = 0;

  bool operator==(const Settings&) const = default;
};

/// The state of the chips, as consoles get to see it.
struct Health {
  struct Place {
    unsigned x = 0;
    unsigned y = 0;
  };

  std::vector<Place> failed_leds;
  std::vector<unsigned> offline_chips;  ///< The chips' numbers, from 1.
  double current_ma = 0;
  double wanted_ma = 0;
  bool self_test_running = false;
};

enum class SelfTestCommand : std::uint8_t { kNone, kStart, kStop };

}  // namespace dotlight::inputs::rdm
