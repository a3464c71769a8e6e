#pragma once

#include <bitset>
#include <optional>
#include <string>

#include "config/inputs.h"
#include "server/inputs/rdm/health_report.h"

namespace dotlight::inputs::rdm {

/// The light as one RDM device. It only keeps what consoles set, and its owner acts on that.
class Responder {
 public:
  using Channels = std::bitset<config::kUniverseSize>;

  /// `address` is the control fixture's channel in the configuration, or 0 if there is no such
  /// fixture. It is never moved onto the `taken` channels. `settings` must outlive the responder,
  /// which gives it an ID if it has none.
  Responder(Settings& settings, std::string name, unsigned address, const Channels& taken);

  /// Carries out a request. Returns the response, unless the request is a broadcast or is for
  /// another device.
  std::optional<Data> Handle(const Request& request);

  [[nodiscard]] Uid uid() const { return {kEstaCode, settings_.device_id}; }
  /// Returns the control fixture's first channel, or 0 if there is no such fixture.
  [[nodiscard]] unsigned start_address() const;

  HealthReport report;
  bool identifying = false;
  SelfTestCommand self_test = SelfTestCommand::kNone;  ///< The owner clears this when it acts.

 private:
  Answer Dispatch(const Request& request);
  Answer Get(unsigned parameter, unsigned argument);
  Answer Set(unsigned parameter, unsigned value, Bytes data);
  [[nodiscard]] Data DeviceInfo() const;
  [[nodiscard]] bool Fits(unsigned address) const;

  Settings& settings_;
  std::string name_;
  unsigned configured_address_;
  Channels taken_;
};

}  // namespace dotlight::inputs::rdm
