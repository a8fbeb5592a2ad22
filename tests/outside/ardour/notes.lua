ardour({ ["type"] = "dsp", name = "Notes", author = "Antinode", license = "MIT", description = "Plays A3 for a second." })

function dsp_ioconfig()
  return { { midi_in = 1, midi_out = 1, audio_in = 0, audio_out = 0 } }
end

function dsp_params()
  return { { ["type"] = "input", name = "Start", min = 0, max = 99, default = 0 } }
end

function dsp_run(_, _, frames)
  local now, start = Session:transport_sample(), math.floor(CtrlPorts:array()[1] * 48000)
  for frame, bytes in pairs({ [start] = { 0x90, 57, 100 }, [start + 48000] = { 0x80, 57, 0 } }) do
    if Session:transport_rolling() and frame >= now and frame < now + frames then
      midiout[1] = { time = frame - now + 1, data = bytes }
    end
  end
end
