description: Alicat mass flow meter or controller, showing SLPM at its factory's 25 °C. Give others' letters as with.id
checked_against: the vendor's manual; its line carries no units, so hold the flow against its display
protocol: text
with: {id: A, gas: Air}
text:
  request: '{id}'
  terminator: '\r'
  # Pressure, temperature, volumetric flow, mass flow; a set point and a total, if it has them; the gas; any flags.
  pattern: '{id}(?: +[-+][0-9.]+){3} +(?P<flow>[-+][0-9.]+)(?: +[-+]?[0-9.]+){0,2} +{gas}(?: +(?:LCK|HLD|OVR|(?P<fault>[A-Z]{3})))* *'
  errors:
    '\?': the meter did not understand the request
points:
  flow: {unit: slpm, scale: 0.98323}  # 293.15 K / 298.15 K: shed's standard liter is at 68 °F
