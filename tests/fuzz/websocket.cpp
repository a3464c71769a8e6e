// A WebSocket's messages, and through its calls every unary method, on a fresh daemon. Each line of
// the input is a message; one that starts with 'B' is binary, and one with 'M' an MQTT command.

#include <spdlog/spdlog.h>

#include <sstream>

#include "config/text.h"
#include "hal/sim/manual_clock.h"
#include "server/api/conversation.h"
#include "server/api/mqtt/light.h"
#include "server/control/api_error.h"
#include "server/daemon/simulation.h"
#include "tests/fuzz/fuzzer.h"
#include "tests/support/configs.h"

namespace dotlight::test {
namespace {

void Command(control::Controller& controller, std::string_view payload) {
  try {
    api::mqtt::Obey(controller, payload);
  } catch (const control::ApiError& refusal) {
    Require(config::IsPrintable(refusal.what()), "a refusal is one line of text");
  }
  Require(config::IsText(StateOf(controller.GetStatus({}), api::mqtt::Catalog(controller))),
          "the state is UTF-8");
}

void FuzzWebSocket(std::string_view input) {
  static const config::Config kConfig = MustLoad(OneChip(
      "name: a, part: LP5861, max_current_ma: 5",
      "  - {type: i2c, device: i, chips: [{name: b, part: LP5810A, max_current_ma: 5, layout: {y: "
      "1}}]}\nzones: [{name: z, width: 2}]"));
  spdlog::set_level(spdlog::level::off);
  const Scratch scratch;
  const control::StateFolder state(scratch.path);
  hal::sim::ManualClock clock;
  hal::sim::Board board(clock);
  daemon::WireUp(kConfig, board);
  engine::Engine engine(kConfig, board, clock);
  control::Monitor monitor(kConfig, engine);
  control::Controller controller({kConfig, clock, state, engine, monitor,
                                  [] { return std::vector<inputs::InputStatus>(); },
                                  [] { return v1::ReloadConfigResponse(); }, nullptr});
  api::Conversation conversation(controller, api::Role::kOwner, "fuzzer", [](const auto&) {});

  std::istringstream lines{std::string(input)};
  std::string line;
  for (int count = 0; count < 8 && std::getline(lines, line); ++count) {
    const bool binary = line.starts_with('B');
    if (line.starts_with('M')) {
      Command(controller, line.substr(1));
    } else if (const auto call = conversation.Hear({line.substr(binary ? 1 : 0), binary})) {
      conversation.Answered(conversation.Answer(*call));
    }
    controller.director().Tick();
    engine.RunFrame();
    while (const auto message = conversation.Say(clock.Now())) {
      if (message->binary) continue;
      Require(config::IsText(message->bytes), "a text message is UTF-8");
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
