import type { JSX } from "preact";
import type { InputStatus, SenderStatus } from "../../gen/dotlight/v1/inputs_pb";
import type { SourceStatus } from "../../gen/dotlight/v1/status_pb";
import { Card } from "../parts/forms";
import { useLight } from "../state/light";
import { Patch } from "./patch";

/** Formats numbers as ranges, such as "universes 1–3, 7". Returns "" for an empty list. */
function formatRanges(what: string, numbers: number[]): string {
  const runs = numbers.map((number, index) => {
    if (numbers[index - 1] !== number - 1) return `${index > 0 ? ", " : ""}${number}`;
    return numbers[index + 1] === number + 1 ? "" : `–${number}`;
  });
  return numbers.length === 0 ? "" : `${what}${numbers.length > 1 ? "s" : ""} ${runs.join("")}`;
}

function formatCount(count: bigint, what: string): string {
  return count > 0 ? `${count} ${what}` : "";
}

function joinParts(...parts: (string | false)[]): string {
  return parts.filter(Boolean).join(" · ");
}

function describeState({ shown, live }: SourceStatus): string {
  if (shown) return live ? "showing" : "lost";
  return live ? "covered" : "silent";
}

function Sender({ sender }: { sender: SenderStatus }): JSX.Element {
  const unpatched =
    formatRanges("universe", sender.unpatchedUniverses) ||
    formatRanges("offset", sender.unpatchedOffsets);
  const problems = joinParts(
    unpatched && `not patched: ${unpatched}`,
    sender.refused > 0 && "not allowed",
    formatCount(sender.overLimit, "over the limit of senders"),
    formatCount(sender.outOfOrder, "out of order"),
    sender.note,
  );
  return (
    <span class="sender">
      <strong>{sender.name || sender.address}</strong>{" "}
      {joinParts(
        sender.name && sender.address,
        formatRanges("universe", sender.universes),
        sender.priority > 0 && `priority ${sender.priority}`,
        sender.perAddressPriority && "per address",
        sender.synchronized && "in sync",
        sender.silenceS > 5 ? "silent" : sender.rate > 0 && `${Math.round(sender.rate)} Hz`,
      )}
      {problems && <small>{problems}</small>}
    </span>
  );
}

function Input({ input }: { input: InputStatus }): JSX.Element {
  return (
    <>
      {joinParts(
        formatRanges("universe", input.universes),
        formatCount(input.malformed, "malformed"),
        formatCount(input.kernelDropped, "lost in the kernel"),
      )}
      {input.problem && <small>{input.problem}</small>}
      {input.senders.map((sender) => (
        <Sender key={`${sender.address} ${sender.name}`} sender={sender} />
      ))}
    </>
  );
}

export function Sources(): JSX.Element {
  const { sources, inputs } = useLight().status;
  const ranked = [...sources].sort(
    (a, b) => Number(b.live) - Number(a.live) || b.priority - a.priority,
  );
  return (
    <>
      <Card title="Sources">
        <p class="note">
          {sources.length === 0
            ? "No input is set up, and no client is streaming."
            : "Of those that are live, the highest priority wins."}
        </p>
        <ul class="list">
          {ranked.map((source) => {
            const input = inputs.find(({ name }) => name === source.name);
            return (
              <li key={source.name}>
                <strong>{source.name}</strong>
                <span class="grow">
                  {source.frames > 0 && (
                    <span class="sender">
                      {joinParts(
                        `priority ${source.priority}`,
                        formatCount(source.frames, "sent"),
                        formatCount(source.dropped, "dropped"),
                      )}
                    </span>
                  )}
                  {input && <Input input={input} />}
                </span>
                <span class={source.shown && source.live ? "good" : ""}>
                  {describeState(source)}
                </span>
              </li>
            );
          })}
        </ul>
      </Card>
      <Patch />
    </>
  );
}
