"""Every refusal, fault and note in the operator's words: what is wrong, and what to do next."""

from bombcal_control.messages import Notice

Words = dict[str, tuple[str, str]]

_UNPLUG_SUPPLY = "Switch the ignition supply off"
_VENT = "With the key off, vent a filled bomb before you open it."

_WORDS: Words = {
    "live-bomb": (
        "Treat the bomb as live: turn the key off, stay clear for 5 minutes, unplug the leads, and "
        "vent it slowly before opening. Do not fire it again.",
        "",
    ),
    "live-bomb-key-off": ("The bomb may be live.", "Turn the key off, to begin the 5 minutes."),
    "live-bomb-wait": ("The bomb may be live.", "Stay clear until the 5 minutes are over."),
    "under-pressure": (
        "The bomb has burned, and is under pressure: turn the key off, unplug the leads, and vent "
        "it slowly before opening.",
        "",
    ),
    "card-unwritable": (
        "Readings are not reaching the card.",
        "The card is full, read-only or stalled. Free some space, and keep the power on: the "
        "readings wait in memory.",
    ),
    "records-damaged": (
        "Readings are not reaching the card.",
        "The records cannot be used. Download any run that waits in memory, then see More, Backup.",
    ),
    # Interlocks
    "estop": ("The emergency stop is pressed.", "Release it when all is safe."),
    "faulted": ("A fault has stopped the instrument.", "Put it right, then clear it under Run."),
    "guard-lost": ("The guard process does not answer.", "Restart the instrument."),
    "lid-open": ("The lid is open.", "Close the lid."),
    "sensor-unhealthy": ("A probe gives no good reading.", "Check its leads."),
    "stirrer-stopped": ("The stirrer is not turning.", "Check its belt, motor and sensor."),
    "over-voltage": ("The ignition supply is too high.", "Set it to between 20 and 22 V."),
    "under-voltage": ("The ignition supply is under 6 V.", "Switch it on, and check its fuse."),
    "short-circuit": (
        "The firing line is shorted.",
        "Look for a lead or an electrode that touches the bomb or the crucible. An iron or "
        "platinum wire needs a supply that limits its current.",
    ),
    "over-current": (
        "The wire drew too much current, so the pulse was cut short.",
        "Use a longer or thinner wire, or a supply that limits its current.",
    ),
    "voltage-monitor-absent": (
        "The ignition supply cannot be measured.",
        "Check the INA226's power and I2C wires.",
    ),
    "welded-relay": (
        "The fire relay is not proved open.",
        f"{_UNPLUG_SUPPLY}. Replace the relay, or mend its feedback wire.",
    ),
    "welded-permit": (
        "The ignition permit relay is not proved open.",
        f"{_UNPLUG_SUPPLY}. Replace the relay, or mend its feedback wire.",
    ),
    "key-not-cycled": ("The key has been left on.", "Turn it off, then on again."),
    "not-recording": ("The run is not being saved.", "It waits until the card works again."),
    "not-steady": ("The temperature is not yet steady.", "Wait for the fore-period to end."),
    "checklist": ("The checklist is not confirmed.", "Check the bomb, then confirm it."),
    "disarmed": ("The key is off.", "Turn the key to arm."),
    "no-charge": ("No run is in progress.", "Start a run."),
    "overcharged": ("The charge has more energy than the standard allows.", "Weigh out less."),
    "over-bomb-energy": ("The charge has more energy than this bomb may take.", "Weigh out less."),
    "oxygen-out-of-range": (
        "The oxygen pressure is outside the standard's range.",
        "Vent the bomb, and fill it again to 3.0 MPa.",
    ),
    "over-bomb-pressure": (
        "The oxygen pressure is more than this bomb may take.",
        "Vent the bomb, and fill it again within its limit.",
    ),
    "service-overdue": (
        "This bomb is overdue for service.",
        "Have it inspected and record the service, or use another bomb.",
    ),
    # Faults
    "misfire": ("Misfire: the sample did not burn. The temperature did not rise.", ""),
    "no-current": (
        "Misfire: no current flowed.",
        "Once it is vented, look for a broken wire, a loose lead or a blown fuse.",
    ),
    "interrupted-firing": ("The controller stopped while a bomb was ready or being fired.", ""),
    "interrupted-run": ("The controller or the power stopped after the firing.", ""),
    "state-unreadable": (
        "The stored state of the bomb, or of a fault, is damaged.",
        "Look the instrument over before you go on.",
    ),
    "permit-refused": (
        "The ignition permit relay did not close.",
        "Check its coil, its driver and its feedback wire. If its coil is wired through the "
        "button, a countdown cannot fire it: set Firing to hold under Settings.",
    ),
    "relay-feedback": (
        "The fire relay reads open while it is driven.",
        f"{_UNPLUG_SUPPLY}. Check the relay's coil and its feedback wire.",
    ),
    "button-stuck": ("The fire button is stuck down.", "Free it, or mend its wire."),
    "stray-current": (
        "Current flows in the firing line with the fire relay off.",
        f"{_UNPLUG_SUPPLY} now, and check the wiring.",
    ),
    "sensor-open": ("A probe is open or out of range.", "Check its leads and its plug."),
    "sensor-short": ("A probe is shorted or out of range.", "Check its leads for damage or water."),
    "sensor-wiring": ("A probe's converter reports a wiring fault.", "Look for a grounded lead."),
    "sensor-frozen": ("A probe's reading has frozen.", "Check its converter's power and wires."),
    "sensor-erratic": ("A probe's reading jumps about.", "Look for a broken lead or a loose plug."),
    "sensor-lost": ("A probe's converter has stopped answering.", "Check its power and bus wires."),
    "sensor-waiting": ("There is no reading yet.", "A slow thermometer can take a minute."),
    "no-thermometer": ("No thermometer is set up.", "Choose one under More, Thermometer."),
    "thermometer-unplugged": (
        "The thermometer is lost.",
        "Check its cable. It is taken up again as soon as it is back.",
    ),
    "thermometer-barred": (
        "The thermometer's port cannot be opened.",
        "Close any program that reads it. On Linux, join the dialout group and log in again.",
    ),
    "thermometer-silent": (
        "The thermometer is lost: it sends nothing.",
        "Check its power and cable.",
    ),
    "thermometer-garbled": (
        "The thermometer sends nothing that can be read.",
        "Check its baud rate, and that it ends each reading with a new line.",
    ),
    "thermometer-columns": (
        "It is not clear which of the thermometer's numbers is the bucket's.",
        "Choose its column under More, Thermometer.",
    ),
    "thermometer-ohms": (
        "The thermometer sends ohms.",
        "Enter its probe's constants under More, Thermometer.",
    ),
    "thermometer-range": (
        "The thermometer's reading is no temperature of water.",
        "Check its probe, and its column and unit under More, Thermometer.",
    ),
    "heater-dead": (
        "The jacket does not warm with the heater on.",
        "Check that the jacket is full with its probe in it, then the heater's fuse and cut-out.",
    ),
    "heater-stuck-on": (
        "The jacket warms with the heater off.",
        "Unplug the heater, and replace its solid-state relay.",
    ),
    "jacket-dry": (
        "The jacket is dry, so the heater is off.",
        "Let the heater cool, then fill the jacket. If it is full, check the float switch.",
    ),
    "jacket-overheated": (
        "The jacket became too hot.",
        "Unplug the heater and let the jacket cool.",
    ),
    "loop-stalled": ("The controller was held up.", "If it recurs, run `bombcal doctor`."),
    # Why a run cannot become ready
    "heater-outmatched": (
        "The heater at full power cannot warm the jacket past about {jacket_c:.1f} °C.",
        "Close the cooling water's tap most of the way, or lower the set point.",
    ),
    "jacket-cools-slowly": (
        "The jacket is too warm, and needs about {minutes:.0f} min to cool.",
        "Wait, open the cooling water's tap further, or add cold water to the jacket.",
    ),
    "no-cooling-water": (
        "The jacket stays at {jacket_c:.1f} °C with the heater off: the water does not cool it.",
        "Open the tap and check the valve. If the tap is warm, raise the set point, or run static.",
    ),
    "jacket-too-warm": (
        "The jacket stays at {jacket_c:.1f} °C with the heater off, and nothing cools it.",
        "Abort, then raise the set point to {setpoint_c:.0f} °C or more, or run static.",
    ),
    "adiabatic-needs-cooling": (
        "The jacket stays warmer than the bucket with the heater off, and nothing cools it.",
        "Abort, then choose the static mode, or isoperibol with a set point above the jacket.",
    ),
    "jacket-probe-misplaced": (
        "The jacket's probe follows the bucket, whatever the heater does.",
        "Put that probe back in the jacket. If it is there, check the heater.",
    ),
    "jacket-unsteady": (
        "The jacket wanders about its target.",
        "Wait, or abort and tune it. Close the cooling water's tap to a trickle.",
    ),
    "bucket-unsteady": (
        "The bucket's drift keeps changing.",
        "Check that the stirrer turns, that the lid is shut and that the probe is held still.",
    ),
    # Other ends of a run
    "aborted": ("Stopped by the operator.", _VENT),
    "shut-down": ("The controller was shut down.", _VENT),
    "firing-cancelled": (
        "The button or an interlock opened before the fire relay closed.",
        "Nothing was fired. Start again, and hold the button until the buzzer stops.",
    ),
    "relay-stayed-open": (
        "The fire relay did not close after the countdown, so nothing was fired.",
        "If its coil is wired through the button, set Firing to hold under Settings. Otherwise "
        "check the coil and its driver.",
    ),
    "never-steady": (
        "The temperature did not become steady in time.",
        "Check the stirrer, the cooling water and the starting temperature. Tune the jacket.",
    ),
    "not-fired": (
        "The bomb was not fired within 30 minutes.",
        "Turn the key off. Vent it, or start again.",
    ),
    # Refused commands
    "busy": ("The instrument is busy.", "Let it finish, or abort."),
    "stand-clear": ("Stand clear.", "Wait until 20 s after firing."),
    "unknown-standard": ("There is no such standard.", "Choose one from the list."),
    "fires-itself": ("This instrument fires the bomb itself.", "Use its key and button."),
    "no-burn-yet": ("No burn has been seen, so there is no result yet.", "Wait, or abort."),
    "one-probe": ("There is only one probe.", "Enter a reference thermometer's reading."),
    "no-heater": ("No jacket heater is fitted.", "Use the static mode."),
    "checklist-failed": (
        "The bomb must be submerged, leak-free and not dropped.",
        "Abort, vent the bomb and put it right.",
    ),
    "checklist-not-due": ("No run is waiting to fire.", "Confirm it after starting a run."),
    "bad-reference": ("The reference temperature is not 5 to 50 °C.", "Check the number."),
    # Notes on a run
    "sensor-glitch": ("Bad conversions from a probe were left out.", ""),
    "chip-reset": ("A probe's converter lost its settings and was set up again.", ""),
    "no-stirrer-sensor": ("No stirrer sensor is fitted.", ""),
    "no-jacket-heater": ("No jacket heater is fitted.", ""),
    "no-cooling-valve": ("No cooling valve is fitted.", ""),
    "long-main-period": ("The main period ran past 10 minutes before the drift was steady.", ""),
    "long-periods": ("The rating periods were lengthened for the probe's noise.", ""),
    "curve-unmatched": ("The curve was unlike the learned ones, so the run went to its end.", ""),
    "heater-too-small": (
        "The heater is too small for this bucket: the jacket fell {head_k:.2f} K behind. About "
        "{needed_w:.0f} W would keep up.",
        "",
    ),
    "heater-too-slow": (
        "The heater answers too slowly for this burn: the thermal head reached {head_k:.2f} K.",
        "",
    ),
    "rapid": (
        "Rapid: this run cut its standard's times. Stirring and fore-period took {before:.1f} min "
        "of {usual_before:.0f}, the main period {main:.1f} of {usual_main:.0f} or more, and the "
        "after-period none of {usual_after:.0f}.",
        "",
    ),
    "rapid-fired": (
        "Rapid until the firing: stirring and fore-period took {before:.1f} min of the standard's "
        "{usual_before:.0f}. Then the run went to its end.",
        "",
    ),
    "rapid-unlearned": ("A rapid run needs two full runs in this mode first. This is one.", ""),
    "rapid-unsettled": ("The settling could not be predicted, so it was waited out.", ""),
    "fired-too-soon": (
        "Fired too soon, before the drift was known to be steady. That can cost the rise about "
        "{cost_k:.3f} K.",
        "",
    ),
    "checklist-skipped": ("The bomb was fired with the checklist not confirmed.", ""),
    "probe-was-lost": ("The probe was lost for a while, so the readings have a gap.", ""),
    "rise-was-no-burn": ("A rise was taken for the burn, but it fell back.", ""),
    "probe-stayed-lost": ("The probe was lost after the burn, and did not come back.", ""),
    "disturbed-end": ("The temperature fell after the burn, as when the probe is lifted out.", ""),
    "unsteady-end": ("The temperature did not become steady after the burn.", ""),
}
# A fault stays latched after its cause has gone, and must not go on saying that it is there.
_READS_AGAIN = "It reads again. Check its leads and its plug before the next run."
ONCE_GONE: Words = {
    "estop": ("The emergency stop was pressed.", "It has been released."),
    "lid-open": ("The lid was opened.", "It is closed again."),
    "guard-lost": ("The guard process stopped answering.", "It answers again."),
    "over-voltage": ("The ignition supply was too high.", "It is within its limit now."),
    "voltage-monitor-absent": (
        "The ignition supply could not be measured.",
        "It is measured again. Check the INA226's power and I2C wires.",
    ),
    "button-stuck": ("The fire button was stuck down.", "It is free now. Check it and its wire."),
    "jacket-dry": ("The jacket ran dry.", "It has water again. Look for a leak."),
    "sensor-open": ("A probe was open or out of range.", _READS_AGAIN),
    "sensor-short": ("A probe was shorted or out of range.", _READS_AGAIN),
    "sensor-wiring": ("A probe's converter reported a wiring fault.", _READS_AGAIN),
    "sensor-frozen": ("A probe's reading froze.", _READS_AGAIN),
    "sensor-erratic": ("A probe's reading jumped about.", _READS_AGAIN),
    "sensor-lost": ("A probe's converter stopped answering.", _READS_AGAIN),
    "thermometer-unplugged": ("The thermometer was lost.", _READS_AGAIN),
    "thermometer-silent": ("The thermometer fell silent.", _READS_AGAIN),
}
_MAY_HAVE_FIRED = (
    "If you pressed the ignition button and nothing rose, treat the bomb as live and stay clear "
    "for 5 minutes. Vent a filled bomb before you open it."
)
WITHOUT_FIRING_BOX: Words = {
    "live-bomb": (
        "Treat the bomb as live: switch the ignition unit off, stay clear for 5 minutes, unplug "
        "the leads, and vent it slowly before opening. Do not fire it again.",
        "",
    ),
    "under-pressure": (
        "The bomb has burned, and is under pressure: switch the ignition unit off, unplug the "
        "leads, and vent it slowly before opening.",
        "",
    ),
    "interrupted-run": ("bombcal or the power stopped after the firing.", ""),
    "aborted": ("Stopped by the operator.", _MAY_HAVE_FIRED),
    "shut-down": ("bombcal was shut down.", _MAY_HAVE_FIRED),
    "not-fired": ("No burn was seen in 4 hours.", _MAY_HAVE_FIRED),
    "never-steady": ("The temperature did not become steady in 4 hours.", _MAY_HAVE_FIRED),
    "interrupted-firing": ("bombcal stopped after the firing, before it saw a rise.", ""),
}


def notice(code: str, instead: Words | None = None, /, **figures: float) -> Notice:
    message, advice = (instead or {}).get(code) or _WORDS[code]
    return Notice(code, message.format(**figures), advice.format(**figures))
