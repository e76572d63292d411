"""Runs luma.lcd on a GPIO that prints each pin change and sleep, and `look` where a scene pauses."""

import sys
import time

PINS = dict(enumerate(["CS", "WR", "DATA", "RS", "E", *(f"DB{n}" for n in range(8))], start=1))
NUMBERS = {name: number for number, name in PINS.items()}


class Gpio:
    """As much of RPi.GPIO as the driver uses. The backlight's pin is not wired."""

    LOW, HIGH, OUT = 0, 1, 0

    def output(self, number, level):
        if number in PINS:
            print(PINS[number], int(level))

    def setup(self, *_):
        pass

    setwarnings = cleanup = setup


def ht1621():
    device = luma.lcd.device.ht1621(Gpio(), CS=NUMBERS["CS"], WR=NUMBERS["WR"], DAT=NUMBERS["DATA"])
    digits = sevensegment(device)
    digits.text = "8146.25"
    print("look")
    device.hide()
    digits.text = "HELP-7"
    print("look")
    device.show()
    print("look")


def hd44780(width):
    data = [NUMBERS[f"DB{n}"] for n in range(8 - width, 8)]
    bus = bitbang_6800(Gpio(), RS=NUMBERS["RS"], E=NUMBERS["E"], PINS=data)
    device = luma.lcd.device.hd44780(bus, gpio=Gpio())
    for text in ["luma.lcd on an\nHT163A", "luma.lcd on an\nFPGA: 100%"]:
        device.text = text
        print("look")
    with canvas(device) as draw:
        draw.rectangle((0, 0, 4, 7), outline="white")
    print("look")
    # Without this the driver clears the glass when Python exits.
    device.persist = True


# The driver binds `sleep` when it is imported.
time.sleep = lambda seconds: print("sleep", round(seconds * 1e9))
try:
    import luma.lcd.device
    from luma.core.interface.parallel import bitbang_6800
    from luma.core.render import canvas
    from luma.core.virtual import sevensegment
except ImportError as error:
    sys.exit(f"{error}: run scripts/test, or `pip install -r scripts/requirements.txt` in a venv")

{"ht1621": ht1621, "hd44780-4": lambda: hd44780(4), "hd44780-8": lambda: hd44780(8)}[sys.argv[1]]()
