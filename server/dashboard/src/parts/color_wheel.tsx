import type { JSX } from "preact";

interface Place {
  /** The angle from red, in degrees. */
  hue: number;
  /** The distance from the white centre, from 0 to 1. */
  saturation: number;
}

function toHex({ hue, saturation }: Place): string {
  const channel = (offset: number): string => {
    const sector = (offset + hue / 60 + 6) % 6;
    const level = 1 - saturation * Math.max(0, Math.min(sector, 4 - sector, 1));
    return Math.round(255 * level)
      .toString(16)
      .padStart(2, "0");
  };
  return `#${channel(5)}${channel(3)}${channel(1)}`;
}

function toPlace(hex: string): Place {
  const [r = 0, g = 0, b = 0] = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
  const most = Math.max(r, g, b);
  const range = most - Math.min(r, g, b);
  if (range === 0) return { hue: 0, saturation: 0 };
  const sector =
    most === r ? (g - b) / range : most === g ? 2 + (b - r) / range : 4 + (r - g) / range;
  return { hue: (60 * sector + 360) % 360, saturation: range / most };
}

/** The change of hue and of saturation for each arrow key. */
const KEYS: Record<string, [number, number]> = {
  ArrowRight: [10, 0],
  ArrowLeft: [-10, 0],
  ArrowUp: [0, 0.1],
  ArrowDown: [0, -0.1],
};

/** The outermost part of the radius is all at full saturation, so that a finger can hit it. */
const FULL_RADIUS = 0.85;

interface Props {
  /** The colour to mark, if there is one. */
  hex: string | undefined;
  disabled: boolean;
  onChange: (hex: string) => void;
}

/** A disc with white at its centre and the hues around its edge. */
export function ColorWheel({ hex, disabled, onChange }: Props): JSX.Element {
  const { hue, saturation } = toPlace(hex ?? "#ff0000");
  const pick = (event: JSX.TargetedPointerEvent<HTMLDivElement>): void => {
    if (disabled || !event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const box = event.currentTarget.getBoundingClientRect();
    const x = (2 * (event.clientX - box.left)) / box.width - 1;
    const y = (2 * (event.clientY - box.top)) / box.height - 1;
    const angle = (Math.atan2(x, -y) * 180) / Math.PI;
    onChange(toHex({ hue: angle, saturation: Math.min(Math.hypot(x, y) / FULL_RADIUS, 1) }));
  };
  const step = (event: KeyboardEvent): void => {
    const change = KEYS[event.key];
    if (disabled || !change) return;
    event.preventDefault();
    onChange(
      toHex({ hue: hue + change[0], saturation: Math.max(0, Math.min(saturation + change[1], 1)) }),
    );
  };
  const radians = (hue * Math.PI) / 180;
  const radius = 50 * FULL_RADIUS * saturation;
  return (
    <div
      class="wheel"
      role="slider"
      tabIndex={0}
      aria-label="Colour wheel"
      aria-disabled={disabled}
      aria-valuemin={0}
      aria-valuemax={360}
      aria-valuenow={Math.round(hue)}
      aria-valuetext={`hue ${Math.round(hue)} degrees, ${Math.round(100 * saturation)}% saturated`}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        pick(event);
      }}
      onPointerMove={pick}
      onKeyDown={step}
    >
      {hex && (
        <span
          style={{
            left: `${50 + radius * Math.sin(radians)}%`,
            top: `${50 - radius * Math.cos(radians)}%`,
            background: hex,
          }}
        />
      )}
    </div>
  );
}
