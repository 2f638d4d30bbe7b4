link: { format: slip, crc: CRC-16/MODBUS, crcOrder: low-first }
