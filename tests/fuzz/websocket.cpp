// Fuzzes the messages of a WebSocket, and through its calls every unary method, on a fresh daemon.
// Each line of the input is one message. A line that starts with 'B' is a binary message, and one
// that starts with 'M' is an MQTT command. A line that starts with 'W' is a message on WLED's
// WebSocket, and one that starts with '/' is a path and a body for WLED's HTTP.

#include <spdlog/spdlog.h>

#include <sstream>

#include "base/text.h"
#include "hal/sim/manual_clock.h"
#include "server/api/http/websocket_protocol.h"
#include "server/api/json.h"
#include "server/api/mqtt/light.h"
#include "server/api/wled/routes.h"
#include "server/api/wled/socket_protocol.h"
#include "server/common/api_error.h"
#include "server/simulation/simulation.h"
#include "tests/fuzz/fuzzer.h"
#include "tests/support/configs.h"

namespace dotlight::test {
namespace {

void Command(api::Controller& controller, std::string_view payload) {
  try {
    api::mqtt::ApplyCommand(controller, payload);
  } catch (const std::exception& failure) {
    const ApiError refusal = AsApiError(failure);
    Require(refusal.code() != ErrorCode::kInternal, "a refusal has a cause of its own");
    Require(IsPrintable(refusal.what()), "a refusal is one line of text");
  }
  Require(IsMultilineText(api::mqtt::StateOf(controller.GetStatus({}), api::Catalog(controller))),
          "the state is UTF-8");
}

void SpeakWled(api::wled::Device& device, const std::string& line) {
  const auto require_json = [](const std::string& text) {
    Require(IsMultilineText(text), "WLED's answer is UTF-8");
    if (text.starts_with('{')) api::Parse<google::protobuf::Struct>(text);
  };
  if (line.starts_with('/')) {
    const std::size_t space = std::min(line.find(' '), line.size());
    const auto response =
        Route(device, {space == line.size() ? "GET" : "POST", line.substr(0, space),
                       line.substr(space), "lamp", "127.0.0.1"});
    Require(response.status != 500, "a refusal has a cause of its own");
    require_json(response.body);
    return;
  }
  api::wled::SocketProtocol protocol(device, "127.0.0.1", [] {});
  if (const auto call = protocol.OnMessage({line.substr(1)}))
    protocol.SetResult(protocol.RunCall(*call));
  while (const auto message = protocol.NextMessage(TimePoint(std::chrono::seconds(1)))) {
    if (!message->binary) require_json(message->bytes);
  }
}

void FuzzWebSocket(std::string_view input) {
  static const auto kConfig = std::make_shared<const config::Config>(MustLoad(OneChip(
      "name: a, part: LP5861, max_current_ma: 5",
      "  - {type: i2c, device: i, chips: [{name: b, part: LP5810A, max_current_ma: 5, layout: {y: "
      "1}}]}\nzones: [{name: z, width: 2}]\nlocation: {latitude: 70, longitude: 20}\ninputs: "
      "{wled: {}}")));
  spdlog::set_level(spdlog::level::off);
  const TempFolder temp;
  const StateFolder state(temp.path);
  hal::sim::ManualClock clock;
  hal::sim::Board board(clock);
  simulation::BuildBoard(*kConfig, board);
  control::Core core(kConfig, {board, nullptr, clock, state});
  const settings::Options options{
      .config = temp.path / "missing.yaml", .listen = "", .state_dir = ""};
  settings::SettingsService settings(options, core, nullptr);
  api::Controller controller(core, settings);
  api::WebSocketProtocol protocol(
      controller, api::Role::kOwner, "fuzzer", [](const auto&) {}, [] {});
  api::wled::Device device(controller, state);

  std::istringstream lines{std::string(input)};
  std::string line;
  for (int count = 0; count < 8 && std::getline(lines, line); ++count) {
    const bool binary = line.starts_with('B');
    if (line.starts_with('M')) {
      Command(controller, line.substr(1));
    } else if (line.starts_with('W') || line.starts_with('/')) {
      SpeakWled(device, line);
    } else if (const auto call = protocol.OnMessage({line.substr(binary ? 1 : 0), binary})) {
      protocol.SetResult(protocol.RunCall(*call));
    }
    core.loop.Call([&] { core.owner.Update(); });
    core.frames.RunFrame();
    while (const auto message = protocol.NextMessage(clock.Now())) {
      if (message->binary) continue;
      Require(IsMultilineText(message->bytes), "a text message is UTF-8");
      Require(message->bytes.find(R"("code":"internal")") == std::string::npos,
              "a refusal has a cause of its own");
    }
  }
  for (const hal::sim::ChipReport& chip : board.Observe().chips)
    Require(chip.violations.empty(), "no datasheet rule is broken");
}

}  // namespace
}  // namespace dotlight::test

FUZZER(dotlight::test::FuzzWebSocket)
