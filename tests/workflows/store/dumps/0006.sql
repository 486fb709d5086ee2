BEGIN TRANSACTION;
CREATE TABLE account (
	party VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	operated BOOLEAN NOT NULL, account_name VARCHAR DEFAULT '' NOT NULL, entity_code VARCHAR DEFAULT '' NOT NULL, representative VARCHAR DEFAULT '' NOT NULL,
	PRIMARY KEY (party, registry_name)
);
INSERT INTO "account" VALUES('HOUSE','coats','HOUSE',1,'','','');
INSERT INTO "account" VALUES('ALDER','coats','ALDER',1,'','','');
INSERT INTO "account" VALUES('BIRCH','coats','BIRCH',1,'','','');
INSERT INTO "account" VALUES('CEDAR','coats','CEDAR',1,'','','');
CREATE TABLE alarm (
	"key" VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	text VARCHAR NOT NULL,
	command VARCHAR NOT NULL,
	raised_at DATETIME NOT NULL,
	post_after DATETIME,
	PRIMARY KEY ("key")
);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL,
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0006');
CREATE TABLE "approval" (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	kind VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	details TEXT NOT NULL,
	summary VARCHAR NOT NULL,
	requested_by VARCHAR NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('requested', 'approved', 'declined', 'lapsed'))
);
CREATE TABLE bank_entry (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	day DATE NOT NULL,
	booked_as VARCHAR NOT NULL,
	direction VARCHAR NOT NULL,
	bank_reference VARCHAR NOT NULL,
	imported_by VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	typed_as VARCHAR NOT NULL,
	undoes VARCHAR NOT NULL,
	why VARCHAR NOT NULL,
	cents BIGINT NOT NULL,
	text TEXT NOT NULL,
	final BOOLEAN NOT NULL,
	reversal BOOLEAN NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('unmatched', 'doubtful', 'dismissed', 'duplicate', 'matched', 'withdrawn', 'returned'))
);
CREATE TABLE bank_statement (
	id INTEGER NOT NULL,
	digest VARCHAR NOT NULL,
	file VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	whole_days TEXT NOT NULL,
	replaces TEXT NOT NULL,
	entries TEXT NOT NULL,
	imported_at DATETIME NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE contact (
	registry_name VARCHAR NOT NULL,
	outage VARCHAR NOT NULL,
	trouble VARCHAR NOT NULL,
	breaks TEXT NOT NULL,
	failures INTEGER NOT NULL,
	back_off_until DATETIME,
	retry_after DATETIME,
	read_until DATETIME,
	PRIMARY KEY (registry_name)
);
INSERT INTO "contact" VALUES('coats','','','{}',0,NULL,NULL,'2026-01-29 15:00:00.000000');
CREATE TABLE edition (
	id INTEGER NOT NULL,
	label VARCHAR NOT NULL,
	dated VARCHAR,
	digest VARCHAR NOT NULL,
	issuances TEXT NOT NULL,
	imported_at DATETIME NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE event (
	seq BIGINT NOT NULL,
	at DATETIME NOT NULL,
	actor VARCHAR NOT NULL,
	subject VARCHAR NOT NULL,
	obligation_id INTEGER,
	action VARCHAR NOT NULL,
	state VARCHAR,
	text TEXT NOT NULL,
	evidence TEXT NOT NULL,
	hash VARCHAR NOT NULL,
	PRIMARY KEY (seq)
);
INSERT INTO "event" VALUES(1,'2026-01-27 22:00:00.000000','maker','desk',NULL,'init',NULL,'The sandbox desk 539AB3 was made.','{}','44747929b13c506d80772c90bccf30c5ff0e772cd551bbf0b0023454ce013d70');
INSERT INTO "event" VALUES(2,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'HOUSE''s coats account is HOUSE.','{"account":{"account":"HOUSE","operated":true,"party":"HOUSE","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','7912524c7f5f063dafdc0a48a4bf49e0d0eed38487b99b33e32bbf1246b694a8');
INSERT INTO "event" VALUES(3,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'ALDER''s coats account is ALDER.','{"account":{"account":"ALDER","operated":true,"party":"ALDER","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','71aba996d1e87720693eb8505f59c03415150d71440200faab22182c9e6f3a07');
INSERT INTO "event" VALUES(4,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'BIRCH''s coats account is BIRCH.','{"account":{"account":"BIRCH","operated":true,"party":"BIRCH","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','ee6ee82b34e431081e4077fe0563afec7494b7213de0e34aa6cb94e97a961102');
INSERT INTO "event" VALUES(5,'2026-01-27 22:00:00.000000','maker','accounts',NULL,'set_account',NULL,'CEDAR''s coats account is CEDAR.','{"account":{"account":"CEDAR","operated":true,"party":"CEDAR","registry_name":"coats"},"digest":"ae5dbcf0f4ea4ce5bf3e235f0f88a60122ce3bfa182c1981ae9d44538eb54c36","file":"file-1.csv"}','50ad1eb59fded8e5f3bdf1e5a62944e2f8810539820aa7c21894fc4d4be5b458');
INSERT INTO "event" VALUES(6,'2026-01-27 22:00:00.000000','maker','E1',NULL,'create','waiting','RJ6 2026-01 has positions.','{"facts":{"deadlines":{},"expiry":"RJ6 2026-01","fallback":null,"lot_size":0,"price_cents":0}}','4b2c9447ed8d3b663d51a0f38d26c595a904d26a065b6180d668eba699475a94');
INSERT INTO "event" VALUES(7,'2026-01-27 22:00:00.000000','maker','E1',NULL,'import_positions',NULL,'3 positions in RJ6 2026-01.','{"digest":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d","file":"file-2.csv"}','566981b468c1a070a353c9366bba1f61c08a87a5c19bf56cdaf405c67c0849aa');
INSERT INTO "event" VALUES(8,'2026-01-27 22:00:00.000000','maker','desk',NULL,'digest',NULL,'Digests of the positions of E1, for the audit.','{"digests":{"positions of E1":"923c494bfc9bfc8c45dfd74ac3641c53"}}','849916903984fdd87d38d5ebdaf6829d9788334549b9ccc488c7b46648355c5b');
INSERT INTO "event" VALUES(9,'2026-01-27 22:00:00.000000','maker','E1',NULL,'import_prices',NULL,'RJ6 2026-01: settlement_price 20.00.','{"digest":"136fedc33644108603e7b897da599d7d0ecab34a8b5bac9f9be3d1d1b541badb","file":"file-3.csv","trade_date":"2026-01-27"}','1e2391df28c492482df52c7f9ae633eec74ef115f8bebc5f26839872049f3a47');
INSERT INTO "event" VALUES(10,'2026-01-27 22:00:00.000000','maker','desk',NULL,'digest',NULL,'Digests of the prices of RJ6 2026-01, for the audit.','{"digests":{"prices of RJ6 2026-01":"a5ad60f2c844f0e73ed0d0d185c7b849"}}','ba9dafa589db8d9976a43404062d10e88b031a03dc961ef6edc81e4c59c8bf68');
INSERT INTO "event" VALUES(11,'2026-01-28 00:00:00.000000','maker','E1',NULL,'open','open','RJ6 2026-01 opened: 5 lots at $20.00.','{"assumed":["RGGI vintages after 2024 are assumed to have the spot-month limit of RJ4.","The delivery timetable''s clock times and its cut-off are assumed."],"facts":{"deadlines":{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"},"expiry":"RJ6 2026-01","fallback":null,"lot_size":1000,"price_cents":2000,"terms":"e81a6a6248323469111fbcd48d3404f8"},"position_files":{"RJ6":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d"}}','b93341c88aae88c65058e1d4aba4114e5aba8e26b6e446daa07c918b01535bdb');
INSERT INTO "event" VALUES(12,'2026-01-28 00:00:00.000000','maker','O1',1,'create','awaiting_tender','ALDER sells 5 lots of RJ6 2026-01: 5,000 for $100,000.00.','{"facts":{"amount_cents":10000000,"expiry_id":1,"lots":5,"party":"ALDER","quantity":5000,"side":"seller"}}','76b550e924e21c4996eb80d3d8da1b8d29e3473dd84f7422ee4693108a149114');
INSERT INTO "event" VALUES(13,'2026-01-28 00:00:00.000000','maker','O2',2,'create','invoiced','BIRCH buys 3 lots of RJ6 2026-01: 3,000 for $60,000.00.','{"facts":{"amount_cents":6000000,"expiry_id":1,"lots":3,"party":"BIRCH","quantity":3000,"side":"buyer"}}','e0b3d87963453bbe9d4ee7ecda530a5e2fe3bd6f78ca9f3f1e18c94079cfe025');
INSERT INTO "event" VALUES(14,'2026-01-28 00:00:00.000000','maker','O3',3,'create','invoiced','CEDAR buys 2 lots of RJ6 2026-01: 2,000 for $40,000.00.','{"facts":{"amount_cents":4000000,"expiry_id":1,"lots":2,"party":"CEDAR","quantity":2000,"side":"buyer"}}','79193731f001e2d6d2a6f3879590b1d960fcd3e4f9e5e0516ca5c54caf5741d2');
INSERT INTO "event" VALUES(15,'2026-01-28 15:00:00.000000','maker','T1',1,'create','submitted','ALDER tendered 5,000 for RJ6 2026-01. All checks passed.','{"facts":{"accounts":{"coats":"ALDER"},"blocks":["5,000 x RGGI 2026 #1000001-1005000"],"by":"maker","party":"ALDER"},"policy":"oldest","rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','f292ff66eb27445bfd78a2dcf19ec0ec9f10e7a496c33358a26d314e6632b13d');
INSERT INTO "event" VALUES(16,'2026-01-28 15:00:00.000000','maker','O1',1,'tender','tendered','All 5,000 are tendered.','{}','d6240cf067c3b89b73a09bfaf4844910de4b1dc27d422d33d2daba38eed10934');
INSERT INTO "event" VALUES(17,'2026-01-28 15:00:00.000000','checker','T1',1,'confirm','confirmed','Confirmed; maker submitted it.','{"rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','3a0046b5fdd84afbaeea38b0f29c6726c3b35f595cea061b55d9f07e82a191c5');
INSERT INTO "event" VALUES(18,'2026-01-28 15:00:00.000000','checker','X1',1,'create','planned','Collect T1: 5,000 from ALDER to HOUSE in coats.','{"facts":{"blocks":["5,000 x RGGI 2026 #1000001-1005000"],"leg":"collect","receiver":"HOUSE","reference":"539AB3-RJ6-2026-01-X1-3f04cc","registry":"coats","sender":"ALDER"}}','f0e5dd2104d29cc6d22f2325e67b693e6cab3dbbe179248f0bf70379a312b424');
INSERT INTO "event" VALUES(19,'2026-01-28 15:00:00.000000','checker','O1',1,'confirm','confirmed','All 5,000 are confirmed.','{}','141dc84f9bacf9cb2629f3ad27950eb4e4b1b20022d7b0d21717f09f37f757c6');
INSERT INTO "event" VALUES(20,'2026-01-29 15:00:00.000000','maker','O2',2,'payment',NULL,'$60,000.00 from BIRCH (BIRCH-in-60000.00).','{"digest":"3b5767a19dd62d0d082f63b2660658f0c1ffe14e084b499a2cd2c87ad1fbb532","file":"file-5.csv","payment":{"cents":6000000,"direction":"in","reference":"BIRCH-in-60000.00"}}','2765c3e6a5a3e4c16bd750de9c864d4237945c9c8b23b5d540f789a8ac978ad7');
INSERT INTO "event" VALUES(21,'2026-01-29 15:00:00.000000','maker','O2',2,'pay','paid','$60,000.00 of the $60,000.00 invoice is paid.','{}','ebbaeb2c66626526231c639f6b23fa9933811f5e12a1ba81120209c9711a642d');
INSERT INTO "event" VALUES(22,'2026-01-29 15:00:00.000000','maker','X1',1,'send','sending','Sending as 539AB3-RJ6-2026-01-X1-3f04cc, attempt 1.','{"rule":"RGGI of vintage 2026 or earlier. [ICE''s code list, under submission 23-88, rule 18.D.011]"}','f5540c426b93bcec89804e8cf65016b411fc52ea2ee0a369b0d7ebe1ec6bb170');
INSERT INTO "event" VALUES(23,'2026-01-29 15:00:00.000000','maker','X1',1,'record','recorded','coats recorded it as COATS-1.','{"registry_reference":"COATS-1"}','b24afafa22de115173e8627fd95c329c9085aff1f4bc49295190cce565dad647');
INSERT INTO "event" VALUES(24,'2026-01-29 15:00:00.000000','maker','T1',1,'deliver','delivered','5,000 of 5,000 are collected, by X1.','{}','4ba8e483209f6296a212a553a6d09083a7c101f3945ef34f4152f5a7dcb1bf55');
INSERT INTO "event" VALUES(25,'2026-01-29 15:00:00.000000','maker','O1',1,'collect','at_house','All 5,000 are with the house.','{}','997008d0fffbaa4c90ad993eafb0526559edc3c0c981c788ba1d614b3f20d32e');
CREATE TABLE expiry (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	position_files TEXT NOT NULL,
	lot_size INTEGER NOT NULL,
	price_cents BIGINT NOT NULL,
	deadlines TEXT NOT NULL,
	registry_vintages TEXT,
	fallback TEXT, terms TEXT,
	PRIMARY KEY (id),
	UNIQUE (symbol, month),
	CONSTRAINT known_state CHECK (state IN ('waiting', 'open', 'fallback_proposed', 'fallback_confirmed', 'closing', 'closed'))
);
INSERT INTO "expiry" VALUES(1,'open','RJ6','2026-01','{"RJ6":"410aba87499a321662e8a8a3d948ab21ff00a7d9bf2b0882adb7738aab0e0b1d"}',1000,2000,'{"collection_closes":"2026-01-29T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","options_expire":"2026-01-15T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00"}',NULL,NULL,'{"symbol":"RJ6","month":"2026-01","name":"RGGI Vintage 2026","family":"RGGI","unit":"allowances","lot_size":1000,"programs":["RGGI"],"registries":["coats"],"dates":{"option_expiry":"2026-01-15","last_trading_day":"2026-01-27","notice_day":"2026-01-28","first_delivery_day":"2026-01-29","last_delivery_day":"2026-01-30"},"timetable":{"options_expire":"2026-01-15T16:00:00-05:00","instructions_close":"2026-01-15T17:30:00-05:00","positions_final":"2026-01-27T18:00:00-05:00","tenders_due":"2026-01-28T16:00:00-05:00","collection_opens":"2026-01-29T09:00:00-05:00","collection_closes":"2026-01-29T16:00:00-05:00","payments_due":"2026-01-30T10:00:00-05:00","delivery_opens":"2026-01-30T09:00:00-05:00","delivery_closes":"2026-01-30T16:00:00-05:00","cut_off":"2026-02-02T16:00:00-05:00"},"has_options":true,"spot_limit":25000,"limit_group":"RJ6","needs_offsets":false,"uses_registry_vintages":false,"fallback":null,"deliverable":"RGGI of vintage 2026 or earlier.","source":"ICE''s code list, under submission 23-88, rule 18.D.011","basis":"published","assumptions":["RGGI vintages after 2024 are assumed to have the spot-month limit of RJ4.","The delivery timetable''s clock times and its cut-off are assumed."],"warnings":[],"specification":{"vintages":{"RGGI":[null,2026]},"generated":[],"qualified_all":[],"qualified_any":[],"assumed":[]},"calendar":[[],[]],"homes":{"RGGI":"coats"},"takes_vintage":false,"stated_vintage":null}');
CREATE TABLE head (
	id INTEGER NOT NULL,
	desk VARCHAR NOT NULL,
	sandbox BOOLEAN NOT NULL,
	seq BIGINT NOT NULL,
	hash VARCHAR NOT NULL,
	PRIMARY KEY (id)
);
INSERT INTO "head" VALUES(1,'539AB3',1,25,'997008d0fffbaa4c90ad993eafb0526559edc3c0c981c788ba1d614b3f20d32e');
CREATE TABLE kept (
	party VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	PRIMARY KEY (party)
);
CREATE TABLE movement (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	registry_id VARCHAR NOT NULL,
	reference VARCHAR NOT NULL,
	ours BOOLEAN NOT NULL,
	incoming BOOLEAN NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	unmatched TEXT NOT NULL,
	awaits VARCHAR, keyed_as VARCHAR DEFAULT '' NOT NULL,
	PRIMARY KEY (id),
	UNIQUE (registry_name, registry_id),
	CONSTRAINT known_state CHECK (state IN ('offered', 'set_aside', 'lapsed', 'matched', 'returned', 'dismissed'))
);
CREATE TABLE "obligation" (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER NOT NULL,
	party VARCHAR NOT NULL,
	side VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	quantity BIGINT NOT NULL,
	amount_cents BIGINT NOT NULL,
	delivered BIGINT NOT NULL,
	paid_cents BIGINT NOT NULL,
	paid_at DATETIME,
	fault VARCHAR,
	note VARCHAR NOT NULL,
	role VARCHAR DEFAULT 'client' NOT NULL,
	covered BIGINT DEFAULT '0' NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT within_quantity CHECK (lots >= 0 AND delivered BETWEEN 0 AND quantity),
	CONSTRAINT known_side CHECK (side IN ('seller', 'buyer')),
	CONSTRAINT known_state CHECK (state IN ('awaiting_tender', 'awaiting_units', 'tendered', 'confirmed', 'at_house', 'awaiting_payout', 'settled', 'failed', 'rolled', 'cash_settled', 'removed', 'invoiced', 'paid', 'allocated')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	UNIQUE (expiry_id, party)
);
INSERT INTO "obligation" VALUES(1,'at_house',1,'ALDER','seller',5,5000,10000000,5000,0,NULL,NULL,'','client',0);
INSERT INTO "obligation" VALUES(2,'paid',1,'BIRCH','buyer',3,3000,6000000,0,6000000,'2026-01-29 15:00:00.000000',NULL,'','client',0);
INSERT INTO "obligation" VALUES(3,'invoiced',1,'CEDAR','buyer',2,2000,4000000,0,0,NULL,NULL,'','client',0);
CREATE TABLE option_instruction (
	expiry_id INTEGER NOT NULL,
	listed_as VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	option VARCHAR NOT NULL,
	strike_cents BIGINT NOT NULL,
	action VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	PRIMARY KEY (expiry_id, listed_as, party, option, strike_cents)
);
CREATE TABLE party (
	party VARCHAR NOT NULL,
	details TEXT NOT NULL,
	PRIMARY KEY (party)
);
CREATE TABLE payment (
	obligation_id INTEGER NOT NULL,
	reference VARCHAR NOT NULL,
	direction VARCHAR NOT NULL,
	cents BIGINT NOT NULL,
	at DATETIME NOT NULL, dispute VARCHAR DEFAULT '' NOT NULL, elsewhere BOOLEAN DEFAULT 0 NOT NULL,
	PRIMARY KEY (obligation_id, reference, direction),
	CONSTRAINT well_formed CHECK (cents > 0 AND direction IN ('in', 'out'))
);
INSERT INTO "payment" VALUES(2,'BIRCH-in-60000.00','in',6000000,'2026-01-29 15:00:00.000000','',0);
CREATE TABLE payment_instruction (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	reference VARCHAR NOT NULL,
	message VARCHAR NOT NULL,
	"key" VARCHAR NOT NULL,
	approved_at DATETIME NOT NULL,
	cents BIGINT NOT NULL,
	payee TEXT NOT NULL,
	payer TEXT NOT NULL,
	paid_before TEXT NOT NULL,
	paid_by TEXT NOT NULL,
	exported_at DATETIME,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('approved', 'exported', 'paid', 'cancelled'))
);
CREATE TABLE position (
	id INTEGER NOT NULL,
	expiry_id INTEGER NOT NULL,
	listed_as VARCHAR NOT NULL,
	party VARCHAR NOT NULL,
	lots INTEGER NOT NULL,
	origin VARCHAR NOT NULL,
	option VARCHAR,
	price_cents BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT not_flat CHECK (lots <> 0),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "position" VALUES(1,1,'RJ6','ALDER',-5,'file',NULL,NULL);
INSERT INTO "position" VALUES(2,1,'RJ6','BIRCH',3,'file',NULL,NULL);
INSERT INTO "position" VALUES(3,1,'RJ6','CEDAR',2,'file',NULL,NULL);
CREATE TABLE price (
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	settlement_cents BIGINT,
	reserve_cents BIGINT,
	option_settlement_cents BIGINT,
	treasury_rate_percent VARCHAR, settlement_day DATE, settlement_dated BOOLEAN DEFAULT 0 NOT NULL, option_day DATE, option_dated BOOLEAN DEFAULT 0 NOT NULL, vintage INTEGER, vintage_from VARCHAR, exchange_last_day DATE,
	PRIMARY KEY (symbol, month)
);
INSERT INTO "price" VALUES('RJ6','2026-01',2000,NULL,NULL,NULL,'2026-01-27',0,NULL,0,NULL,NULL,NULL);
CREATE TABLE registry_transaction (
	registry_name VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	plain_number VARCHAR NOT NULL,
	number VARCHAR NOT NULL,
	day DATE NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	status VARCHAR NOT NULL,
	said VARCHAR NOT NULL,
	statement_id INTEGER NOT NULL,
	first_shown DATETIME NOT NULL,
	last_shown DATETIME NOT NULL,
	settled BOOLEAN NOT NULL,
	PRIMARY KEY (registry_name, program, plain_number),
	CONSTRAINT known_status CHECK (status IN ('completed', 'pending', 'failed')),
	FOREIGN KEY(statement_id) REFERENCES statement (id) DEFERRABLE INITIALLY DEFERRED
);
CREATE TABLE snapshot (
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	as_of DATETIME NOT NULL,
	blocks TEXT NOT NULL,
	PRIMARY KEY (registry_name, account, program, as_of)
);
CREATE TABLE statement (
	id INTEGER NOT NULL,
	registry_name VARCHAR NOT NULL,
	account VARCHAR NOT NULL,
	program VARCHAR NOT NULL,
	file VARCHAR NOT NULL,
	digest VARCHAR NOT NULL,
	made_at DATETIME NOT NULL,
	complete_until DATETIME,
	first_day DATE,
	of_house BOOLEAN NOT NULL,
	imported_by VARCHAR NOT NULL,
	seq BIGINT NOT NULL,
	rows TEXT NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE tender (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER,
	obligation_id INTEGER,
	party VARCHAR NOT NULL,
	symbol VARCHAR NOT NULL,
	month VARCHAR NOT NULL,
	blocks TEXT NOT NULL,
	accounts TEXT NOT NULL,
	objections TEXT NOT NULL,
	warnings TEXT NOT NULL,
	submitted_by VARCHAR NOT NULL, covers INTEGER,
	PRIMARY KEY (id),
	CONSTRAINT known_state CHECK (state IN ('submitted', 'refused', 'confirmed', 'rejected', 'withdrawn', 'stopped', 'lapsed', 'delivered')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO "tender" VALUES(1,'delivered',1,1,'ALDER','RJ6','2026-01','[{"program":"RGGI","quantity":5000,"serial_end":1005000,"serial_start":1000001,"vintage":2026}]','{"coats":"ALDER"}','[]','[]','maker',NULL);
CREATE TABLE transfer (
	id INTEGER NOT NULL,
	state VARCHAR NOT NULL,
	expiry_id INTEGER,
	obligation_id INTEGER,
	tender_id INTEGER,
	leg VARCHAR NOT NULL,
	registry_name VARCHAR NOT NULL,
	sender VARCHAR NOT NULL,
	receiver VARCHAR NOT NULL,
	parcels TEXT NOT NULL,
	price_cents BIGINT NOT NULL,
	reference VARCHAR,
	attempt INTEGER NOT NULL,
	claimed_at DATETIME,
	registry_id VARCHAR NOT NULL,
	registry_status VARCHAR NOT NULL,
	awaits VARCHAR,
	reason VARCHAR NOT NULL,
	keyed_as VARCHAR NOT NULL,
	recorded_seq BIGINT, dispute VARCHAR DEFAULT '' NOT NULL, reported_seq BIGINT,
	PRIMARY KEY (id),
	CONSTRAINT known_leg CHECK (leg IN ('collect', 'deliver', 'return')),
	CONSTRAINT known_state CHECK (state IN ('planned', 'awaited', 'sending', 'unknown', 'refused', 'pending', 'recorded', 'in_doubt', 'cancelled')),
	FOREIGN KEY(expiry_id) REFERENCES expiry (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(obligation_id) REFERENCES obligation (id) DEFERRABLE INITIALLY DEFERRED,
	FOREIGN KEY(tender_id) REFERENCES tender (id) DEFERRABLE INITIALLY DEFERRED,
	UNIQUE (reference)
);
INSERT INTO "transfer" VALUES(1,'recorded',1,1,1,'collect','coats','ALDER','HOUSE','[[1,{"program":"RGGI","quantity":5000,"serial_end":1005000,"serial_start":1000001,"vintage":2026}]]',2000,'539AB3-RJ6-2026-01-X1-3f04cc',1,'2026-01-29 15:00:00.000000','COATS-1','recorded',NULL,'','',23,'',NULL);
CREATE TABLE voided_payment (
	id INTEGER NOT NULL,
	obligation_id INTEGER NOT NULL,
	reference VARCHAR NOT NULL,
	direction VARCHAR NOT NULL,
	cents BIGINT NOT NULL,
	at DATETIME NOT NULL,
	approval VARCHAR NOT NULL,
	moved_to INTEGER,
	PRIMARY KEY (id)
);
CREATE TABLE worker (
	name VARCHAR NOT NULL,
	digests TEXT NOT NULL,
	seen_at DATETIME NOT NULL,
	PRIMARY KEY (name)
);
CREATE INDEX ix_event_obligation_id ON event (obligation_id);
CREATE INDEX ix_event_subject ON event (subject);
CREATE INDEX ix_expiry_state ON expiry (state);
CREATE INDEX ix_tender_state ON tender (state);
CREATE INDEX ix_tender_expiry_id ON tender (expiry_id);
CREATE INDEX ix_tender_obligation_id ON tender (obligation_id);
CREATE INDEX ix_transfer_state ON transfer (state);
CREATE INDEX ix_transfer_tender_id ON transfer (tender_id);
CREATE INDEX ix_transfer_expiry_id ON transfer (expiry_id);
CREATE INDEX ix_transfer_recorded_seq ON transfer (recorded_seq);
CREATE INDEX ix_transfer_obligation_id ON transfer (obligation_id);
CREATE INDEX ix_movement_state ON movement (state);
CREATE INDEX ix_position_expiry_id ON position (expiry_id);
CREATE INDEX ix_alarm_post_after ON alarm (post_after);
CREATE TRIGGER event_no_update BEFORE update ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
CREATE TRIGGER event_no_delete BEFORE delete ON event BEGIN SELECT RAISE(ABORT, 'events are append-only'); END;
CREATE INDEX ix_approval_state ON approval (state);
CREATE INDEX ix_statement_registry_name ON statement (registry_name);
CREATE INDEX ix_registry_transaction_statement_id ON registry_transaction (statement_id);
CREATE INDEX ix_registry_transaction_day ON registry_transaction (day);
CREATE INDEX ix_registry_transaction_settled ON registry_transaction (settled);
CREATE INDEX ix_payment_reference ON payment (reference);
CREATE INDEX ix_voided_payment_reference ON voided_payment (reference);
CREATE INDEX ix_obligation_state ON obligation (state);
CREATE INDEX ix_obligation_expiry_id ON obligation (expiry_id);
CREATE INDEX ix_payment_dispute ON payment (dispute);
CREATE INDEX ix_bank_statement_digest ON bank_statement (digest);
CREATE INDEX ix_bank_entry_state ON bank_entry (state);
CREATE INDEX ix_bank_entry_booked_as ON bank_entry (booked_as);
CREATE INDEX ix_bank_entry_day ON bank_entry (day);
CREATE INDEX ix_payment_instruction_state ON payment_instruction (state);
COMMIT;
