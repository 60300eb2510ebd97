"""Sound text files to start from, with each kind of line that their readers know."""

_LONG = bytes(range(64))
_SPACED = _LONG.hex(" ").upper().encode()

CANDUMP = [
    b"(1700000000.000000) can0 7FF#00AB\n(1700000000.000001) can1 00000012# R\n"
    b"(1700000000.500000) can0 0C8#0001020304050607 T\n(1700000001.000000) can0 1FFFFFFF#R3\n"
    b"(1700000002.000000) can1 005##1%s\n(1700000003.000000) can0 0C8##0000102030405060708090A0B\n"
    b"(1700000004.000000) can0 20000080#0000000000000000\nDROPCOUNT: dropped 3 CAN frames\n"
    b"(1700000004.100000) can0 0C8#00.01.02.03.04.05.06.07_9\n# remark\n"
    b"(1700000004.200000) can0 45123#81:00:12345678#11\n(1700000005.000000) can0 0C8#0102\n"
    % _LONG.hex().encode(),
    b" (2024-02-29 23:59:59.999999)  can0  0C8   [8]  00 01 02 03 04 05 06 07   '........'\n"
    b" (2024-03-01 00:00:00.100000)  can0  TX B -  00000005  [64]  %s\n"
    b" (2024-03-01 00:00:00.200000)  can1  123   [2]  remote request\n"
    b" (2024-03-01 00:00:00.300000)  can0  0C8   {F}  00 01 02 03 04 05 06 07\n" % _SPACED,
    b"".join(b"(000.0%d0000) can0 0C8#0102\n" % step for step in (0, 9, 1, 9, 1, 9)),
    b"(4294.900000) can0 0C8#0102\n(0.010000) can0 0C8#0102\n(0.020000) 1 0C8#0102\n",
]
_ASC_LINES = (
    b"internal events logged\nBegin Triggerblock\n 0.000000 Start of measurement\n"
    b" 0.000001 1  C8  Rx   d 8 00 01 02 03 04 05 06 07\n 0.5 2  12x  Tx   d 0\n"
    b" 1.0 1  1FFFFFFFx  Rx   r 3\n 1.5 1  ErrorFrame\n 1.6 1  C8  TxRq d 1 00\n"
    b" 2.0 CANFD   2 Rx  5  1 0 f 64 %s  0 0 3000 0 0 0 0 0\n"
    b" 3.0 1 C8 Rx d 2 0A 0B Length = 1 ID = 201x\n 3.1 1 Name Rx d 1 0A Length = 1 ID = 200\n"
    b" 4.0 CANFD 1 Rx 1 Name 0 0 1 1 0A 1 1 1000 0\n 5.0 CANFD 1 Rx 1 0 0 2 0 1 1 10 0\n"
    b" 6.0 CANXL 1 Rx\n 7.0 1 Statistic: D 1 R 0\n 8.0 1 C8 Rx d F 00 01 02 03 04 05 06 07\n"
    b"End TriggerBlock\n" % _SPACED
)
ASC = [
    b"date Tue Nov 14 22:13:20.000 2023\nbase hex  timestamps absolute\n" + _ASC_LINES,
    b"base dec  timestamps relative\n0.01 1 200 Rx d 2 10 255\n0.01 1 200x Rx d 1 7\n"
    b"0.01 CANFD 1 Rx 200 1 0 2 2 1 200 0 0 3000\n0.01 1 Name Rx d 1 1 ID = 200\n",
]
TRC = [
    b";$FILEVERSION=2.1\n;$STARTTIME=45244.9\n;$COLUMNS=N,O,T,B,I,d,R,L,D\n"
    b" 1 0.000 DT 1 00C8 Rx - 8 00 01 02 03 04 05 06 07\n 2 1.5 FB 2 00000005 Tx - 15 %s\n"
    b" 3 2.0 RR 1 0123 Rx - 2\n 4 3.0 ER 1 - Rx - 5 04 00 02 00 00\n 5 4.0 ST 1 - Rx - 4 00\n"
    b" 6 5.0 EV 1 text\n 7 6.0 DT 1 00C8 Rx - 2 01 02\n" % _SPACED,
    b";$FILEVERSION=1.1\n 1) 0.5 Rx 00C8 2 01 02\n 2) 1.5 Rx 0100 3 RTR\n"
    b" 3) 2.0 Warng FFFFFFFF 4 00 00 00 08 BUSHEAVY\n 4) 3.0 Error 0008 4 00 00 00 08\n",
    b" 1) 1841 00C8 2 01 02\n 2) 1842 00000008 4 ERROR 00 19 08 08\n 3) 1900 00C8 2 01 02\n",
]
PYTHON_CAN_CSV = [
    b"timestamp,arbitration_id,extended,remote,error,dlc,data\n1e-06,0xc8,0,0,0,2,AKs=\n"
    b"0.5,0x12,1,0,0,0,\n1.0,0xc8,0,0,0,8,AAECAwQFBgc=\n1.5,0x1fffffff,1,1,0,3,\n"
    b'2.0,0xabcde,TRUE,0,0,12,"AAECAwQFBgcICQoL"\n3.0,0x0,1,0,1,0,\n',
]
SAVVYCAN = [
    b"Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n"
    b"1000,000000C8,false,Rx,0,8,00,01,02,03,04,05,06,07,\n2000,00000012,true,Tx,1,0,00,00,\n"
    b"3000,00000005,false,Rx,1,64,%s,\n4000,000000C8,false,Rx,0,2,1,2\n"
    % _SPACED.replace(b" ", b","),
]
TABLES = [
    b'time,"a",speed,hands_on\ns,,m/s,1\n0,"x,\ny",1.5e-3,0\n0:00:01,,TRUE,1\n# remark\n'
    b"2,,-0.12345678901234567,\ntime,a,speed,hands_on\n3,,nan,0x1\n",
    b'sep=;\nA title\nTime [ms];Speed (km/h);yaw_rate [deg/s]\n0;1.234,5;#NV\n10,5;"1,5";-1e3\n'
    b"20;1 000;2\n30;7;3\n",
    b"time\tspeed\tyaw_rate\n2024-02-29T23:59:59.5+01:00\t1\t0\n2024-03-01 12:00:00.5 AM +01\t2\t\n"
    b"2024-03-01T00:00:01+01:00\t3\t1\n",
    b"# time speed yaw_rate\n0.00  1.0 2.0\n0.01  1.5 2.0\n0.02  2.0 inf\n",
]
TABLE_MAP = (
    b'time = { from = "time", unit = "s" }\n[signals]\nb1_switch = { value = 1 }\n'
    b'speed = { from = "speed", unit = "km/h", scale = 2, offset = 1.5, invalid = [7], '
    b"timeout = 0.5, initial = 0 }\n"
    b'indicator = { from = "speed", values = { 1 = 1, "1.5" = -1 } }\n'
)
CAN_DBC = (
    b'VERSION ""\nBO_ 200 M: 2 X\n SG_ A : 0|12@1+ (0.25,0) [0|0] "km/h" X\n'
    b' SG_ B : 12|2@1+ (1,0) [0|0] "" X\nBO_ 5 N: 64 X\n SG_ C : 39|8@0- (1,0) [0|0] "" X\n'
)
CAN_MAP = (
    b'dbc = "car.dbc"\n[signals]\nspeed = { from = "M.A", channel = "can0", timeout = 0.5 }\n'
    b'indicator = [{ from = "M.B", values = { 0 = 0, 1 = 1, 0x2 = -1 }, invalid = 3 }]\n'
    b'door_open = { from = ["N.C"], initial = false, channel = 1 }\nb1_switch = { value = 1 }\n'
    b'yaw_rate = { from = "N.C", unit = "deg/s", scale = -1, offset = 0.5 }\n'
    b'[protection]\nN = { profile = "P05", data_id = 7, offset = 1 }\n'
)
