import { create } from "@bufbuild/protobuf";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { LayerSchema } from "../../gen/dotlight/v1/scenes_pb";
import { Button, Card } from "../parts/forms";
import { SoundMeter } from "../parts/sound_meter";
import { Thumbnail } from "../parts/thumbnail";
import { topLayer, useLight } from "../state/light";

export function Effects({ active }: { active: boolean }): JSX.Element {
  const { catalog, layers, sending, choose, status, layout, readOnly } = useLight();
  const [filter, setFilter] = useState("");
  const chosen = sending.topLayer ? sending.play : topLayer(layers)?.content;
  const found = catalog.effects.filter(({ name, description }) =>
    `${name} ${description}`.toLowerCase().includes(filter.trim().toLowerCase()),
  );
  const withSound = found.filter(({ followsSound }) => followsSound);
  const gallery = (effects: typeof found): JSX.Element => (
    <div class="gallery">
      {effects.map(({ name, description, error, script }) => (
        <Button
          key={name}
          title={error || description}
          aria-pressed={chosen?.case === "effect" && chosen.value === name}
          onClick={() => choose({ play: { case: "effect", value: name }, topLayer: true })}
          disabled={readOnly}
        >
          <Thumbnail
            layers={[create(LayerSchema, { content: { case: "effect", value: name } })]}
            version={script ? active && status.libraryRevision : layout}
          />
          <span class={error ? "bad" : ""}>{name}</span>
        </Button>
      ))}
    </div>
  );

  return (
    <Card
      title="Effects"
      handlesReadOnly
      extra={
        <input
          type="search"
          aria-label="Find an effect"
          placeholder="Find"
          value={filter}
          onInput={(event) => setFilter(event.currentTarget.value)}
        />
      }
    >
      {status.sources.some(({ shown }) => shown) &&
        !layers.some(({ content }) => content.case === "live") && (
          <p class="note">A live source lies over the scene until it stops sending.</p>
        )}
      {layers.length > 1 && <p class="note">This chooses the top layer; the others stay.</p>}
      {found.length === 0 && <p class="note">No effect has that in its name or its description.</p>}
      {gallery(found.filter(({ followsSound }) => !followsSound))}
      {withSound.length > 0 && (
        <>
          <h3>With sound</h3>
          <SoundMeter active={active} />
          {gallery(withSound)}
        </>
      )}
    </Card>
  );
}
