// Fuzzes what a worker does with a script: reading what it declares, sending that through a
// channel, and drawing from the copy that arrives.

#include <sys/socket.h>

#include <array>
#include <future>

#include "config/parameters.h"
#include "effects/script/declarations.h"
#include "effects/script/script_instance.h"
#include "server/worker/protocol.h"
#include "tests/fuzz/fuzzer.h"

namespace dotlight::test {
namespace {

void FuzzScript(std::string_view input) {
  Accepts([&] {
    effects::Canvas canvas({2, 2});
    const effects::Script sent = effects::ReadScript("s.lua", std::string(input), canvas.size());
    const auto values = config::BindArguments(sent.parameters(), {});

    std::array<int, 2> ends{-1, -1};
    socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data());
    Channel sender{Descriptor(ends[0])};
    Channel receiver{Descriptor(ends[1])};
    worker::PutScript(sender, sent);
    worker::PutValues(sender, values);
    const auto sending = std::async(std::launch::async, [&] { sender.Flush(); });
    const auto script = std::make_shared<effects::Script>(worker::TakeScript(receiver));
    Require(script->source() == sent.source() && script->description() == sent.description() &&
                script->parameters().size() == sent.parameters().size(),
            "a script arrives as it was sent");
    auto received = worker::TakeValues(receiver);
    sending.wait();
    effects::ScriptInstance(script, std::move(received)).Draw(canvas, {});
  });
}

}  // namespace
}  // namespace dotlight::test

FUZZER(dotlight::test::FuzzScript)
