#include "server/control/artnet_memory.h"

#include "dotlight/v1/state.pb.h"

namespace dotlight::control {
namespace {

namespace artnet = inputs::artnet;

constexpr const char* kFile = "artnet.json";
constexpr unsigned kVersion = 1;

// The file numbers the failsafe modes from 1, in Art-Net's order.
artnet::Programming FromState(const v1::ArtNetState& state) {
  artnet::Programming programming{state.short_name(), state.long_name(), {}, {}};
  for (const auto& entry : state.ltp()) programming.ltp[entry.first] = entry.second;
  if (state.failsafe() >= v1::FAILSAFE_HOLD && state.failsafe() <= v1::FAILSAFE_SCENE) {
    programming.failsafe = static_cast<artnet::Failsafe>(state.failsafe() - 1);
  }
  return programming;
}

v1::ArtNetState ToState(const artnet::Programming& programming) {
  v1::ArtNetState state;
  state.set_version(kVersion);
  state.set_short_name(programming.short_name);
  state.set_long_name(programming.long_name);
  for (const auto& [universe, ltp] : programming.ltp) (*state.mutable_ltp())[universe] = ltp;
  if (programming.failsafe)
    state.set_failsafe(static_cast<v1::Failsafe>(static_cast<int>(*programming.failsafe) + 1));
  return state;
}

}  // namespace

inputs::ArtNetMemory OpenArtNetMemory(const config::Config& config, const StateFolder& folder) {
  v1::ArtNetState state;
  if (config.artnet && config.artnet->programmable) folder.Load(kFile, kVersion, state);
  return {FromState(state), [&folder](const artnet::Programming& programming) {
            return !folder.Save(kFile, ToState(programming));
          }};
}

}  // namespace dotlight::control
