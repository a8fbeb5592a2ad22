-- Builds a session with all nine, in which track N plays from second 3 N. Then saves and exports it.

local folder = assert(arg[1])
local RATE = 48000
AudioEngine:set_backend("None (Dummy)", "", "")
assert(create_session(folder .. "/session", "session", RATE))

local function add(route, processor)
  assert(not processor:isnil())
  local place = 0
  while not route:nth_plugin(place):isnil() do
    place = place + 1
  end
  assert(route:add_processor_by_index(processor, place, nil, true) == 0)
  return processor
end

local function plugin(route, name)
  return add(route, ARDOUR.LuaAPI.new_plugin(Session, "Antinode " .. name, ARDOUR.PluginType.VST3, ""))
end

local function index(processor, name)
  local inside = processor:to_insert():plugin(0)
  for n = 0, inside:parameter_count() - 1 do
    if inside:parameter_label(n) == name then
      return n
    end
  end
  error("no " .. name)
end

local function track(number, instrument)
  local notes, audio = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1), ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
  local route = Session:new_midi_track(notes, audio, false, ARDOUR.PluginInfo(), nil, nil, 1, "track",
    ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true):front()
  ARDOUR.LuaAPI.set_processor_param(add(route, ARDOUR.LuaAPI.new_luaproc(Session, "Notes")), 0, 3 * number)
  return route, plugin(route, instrument)
end

local function set(processor, name, value)
  assert(ARDOUR.LuaAPI.set_processor_param(processor, index(processor, name), value))
end

local function export(name)
  local job = Session:simple_export()
  job:set_name(name)
  job:set_folder(folder)
  job:set_range(0, 30 * RATE)
  assert(job:set_preset("75969a1c-3133-4694-864b-a1fa50e43348"), "WAV at the session's rate")
  assert(job:check_outputs() and job:run_export())
end

local function build()
  track(1, "FM")
  track(2, "Wavetable")
  track(3, "Waveguide")
  for number, effect in pairs({ [4] = "Chorus", [5] = "Granular", [6] = "Vocoder", [7] = "Reverb" }) do
    plugin(track(number, "Wavetable"), effect)
  end

  -- The note crosses from left to right.
  local panner = plugin(track(8, "Wavetable"), "Panner")
  set(panner, "Width", 0)
  local azimuth, points = ARDOUR.LuaAPI.plugin_automation(panner, index(panner, "Azimuth"))
  points:add(Temporal.timepos_t(24 * RATE), 0.75, false, true)
  points:add(Temporal.timepos_t(25 * RATE), 0.25, false, true)
  panner:to_automatable():automation_control(Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index(panner, "Azimuth")), false)
    :set_automation_state(ARDOUR.AutoState.Play)

  -- A silenced track ducks the second half of the note.
  local ducked = track(9, "Wavetable")
  local compressor = plugin(ducked, "Compressor")
  assert(ducked:add_sidechain(compressor))
  set(compressor, "Key", 1)
  set(compressor, "Threshold", 0.2)
  local key = track(9.16, "Wavetable")
  local send = ARDOUR.LuaAPI.new_send(Session, key, key:amp()):to_send()
  send:output():audio(0):connect(compressor:to_insert():sidechain_input():audio(0):name())
  key:gain_control():set_value(0, PBD.GroupControlDisposition.NoGroup)
end

build()
-- Ardour crashes if a script holds on to the parts of a closed session.
collectgarbage()
Session:save_state("", false, false, false, false, false)
export("built")
close_session()

assert(load_session(folder .. "/session", "session"))
export("reopened")
close_session()
