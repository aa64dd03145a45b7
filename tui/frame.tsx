import { PassThrough, Writable } from "node:stream";
import { Box, render, Text } from "ink";
import { createContext, type ReactElement, useContext } from "react";
import { inside, type Layout, type Pane, type Size } from "./screen.ts";
import { clip, faded, fit, type Line, paint, widthOf } from "./text.ts";

/** All that is on screen at one moment. */
export interface Frame extends Size {
  readonly above: readonly Line[];
  readonly layout: Layout;
  readonly dialog?: Pane;
  readonly below: readonly Line[];
}

export interface Renderer {
  /** The frame as rows of text. */
  render(frame: Frame): string;
  close(): void;
}

const Colour = createContext(true);

/**
 * Ink lays frames out, and `Terminal` draws them. Left to itself Ink wipes the scrollback when a frame fills the
 * terminal, delays frames, and draws only the last one where `CI` is set. In its debug mode it hands over each at once.
 */
export function inkRenderer(colour: boolean): Renderer {
  let text = "";
  const write = (frame: string, _encoding: unknown, done: () => void): void => {
    text = frame;
    done();
  };
  const stdout = Object.assign(new Writable({ write, decodeStrings: false }), { columns: 80 });
  const streams = { stdout, stdin: new PassThrough() } as object;
  const ink = render(null, {
    ...streams,
    debug: true,
    patchConsole: false,
    exitOnCtrlC: false,
    isScreenReaderEnabled: false,
  });
  return {
    render(frame) {
      stdout.columns = frame.width;
      ink.rerender(
        <Colour value={colour}>
          <FrameView frame={frame} />
        </Colour>,
      );
      return text;
    },
    close: () => ink.unmount(),
  };
}

function FrameView({ frame }: { frame: Frame }): ReactElement {
  const { width, height, above, layout, dialog, below } = frame;
  return (
    <Box flexDirection="column" width={width} height={height}>
      <Rows lines={above} width={width} />
      <Box flexGrow={1}>
        {layout.map((panes, column) => (
          <Box key={column} flexDirection="column">
            {panes.map((pane, row) => (
              <PaneView key={row} pane={dialog ? behindDialog(pane) : pane} />
            ))}
          </Box>
        ))}
        {dialog && (
          <Box position="absolute" width="100%" height="100%" alignItems="center" justifyContent="center">
            <PaneView pane={dialog} raised />
          </Box>
        )}
      </Box>
      <Rows lines={below} width={width} />
    </Box>
  );
}

function behindDialog({ title, status = [], footer = [], lines, ...size }: Pane): Pane {
  return { ...size, title: faded(title), status: faded(status), footer: faded(footer), lines: lines.map(faded) };
}

/** A dialog is `raised`: it pads its lines with spaces, to cover the panes under it. */
function PaneView({ pane, raised }: { pane: Pane; raised?: boolean }): ReactElement {
  const { title, status = [], footer = [] } = pane;
  const { width, height } = inside(pane);
  const lines = raised
    ? Array.from({ length: height }, (_, row) => [" ", ...fit(pane.lines[row] ?? [], width), " "])
    : pane.lines.slice(0, height);
  const right = clip(status, Math.floor(width / 2));
  return (
    <Box
      width={pane.width}
      height={pane.height}
      borderStyle={raised ? "double" : "round"}
      borderDimColor={!raised}
      paddingX={raised ? 0 : 1}
      flexShrink={0}
    >
      <Rows lines={lines} width={raised ? width + 2 : width} />
      <Caption line={clip(title, width - widthOf(right) - 3)} top={-1} pane={pane} />
      <Caption line={right} top={-1} pane={pane} atEnd />
      <Caption line={clip(footer, width)} top={height} pane={pane} atEnd />
    </Box>
  );
}

interface CaptionProps {
  readonly line: Line;
  readonly top: number;
  readonly pane: Size;
  readonly atEnd?: boolean;
}

/** A title, status or footer, drawn over a pane's border. */
function Caption({ line, top, pane, atEnd }: CaptionProps): ReactElement | null {
  const width = widthOf(line) + 2;
  if (width === 2) return null;
  return (
    <Box position="absolute" marginTop={top} marginLeft={atEnd ? pane.width - 3 - width : 0} width={width}>
      <Rows lines={[[" ", ...line, " "]]} width={width} />
    </Box>
  );
}

function Rows({ lines, width }: { lines: readonly Line[]; width: number }): ReactElement {
  const colour = useContext(Colour);
  return <Text wrap="truncate">{lines.map((line) => paint(clip(line, width), colour) || " ").join("\n")}</Text>;
}
