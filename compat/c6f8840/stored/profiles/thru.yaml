name: Thru
midi: { echo: true }
link: { format: midi, crcOrder: high-first }
